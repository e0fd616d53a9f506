"""The set-up checklist, and the two questions that only it asks."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from evaluation.nbr10151.limits import TABLE_3
from noiseapp.base.accounts import second_factor, setup
from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.city import save_city
from noiseapp.base.accounts.models import Settled
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.models import City
from noiseapp.base.forms.common import Form
from noiseapp.registers.rulebook.models import Rule
from noiseapp.registers.zoning import selectors as zoning
from noiseapp.registers.zoning.models import AreaType
from noiseapp.staff.pages import editor, link
from noiseapp.staff.setup.checklist import items
from noiseapp.staff.setup.forms import LimitsForm


@requires(May.ADMINISTER)
def checklist(request: StaffRequest) -> HttpResponse:
    """Show the checklist, and record that set-up is finished once every required item is done."""
    listed = items()
    required = [each for each in listed if each.required]
    done = sum(each.done for each in required)
    if done == len(required) and setup.under_way():
        setup.settle(Settled.Topic.FINISHED, by=request.user)
    context = {"items": listed, "done": done, "total": len(required), "two_factor": second_factor.is_required()}
    return render(request, "staff/setup/checklist.html", context)


@requires(May.ADMINISTER)
def zones(request: StaffRequest) -> HttpResponse:
    """Offer to load a zoning map, or to record that the city has none."""
    return editor(
        request,
        Form,
        lambda values: setup.settle(Settled.Topic.NO_MAP, by=request.user),
        title=_("Zones"),
        back=link(_("Set-up"), "setup"),
        template="staff/setup/zones.html",
        context={
            "current": zoning.map_on(timezone.localdate()),
            "without_map": Settled.Topic.NO_MAP in setup.settled(),
        },
    )


@requires(May.ADMINISTER)
def limits(request: StaffRequest) -> HttpResponse:
    """Show Table 3, and ask the city to confirm its limits and its decision rule."""

    @transaction.atomic
    def save(values: dict[str, Any]) -> None:
        save_city(by=request.user, decision_rule=values["decision_rule"])
        setup.settle(Settled.Topic.LIMITS, by=request.user)

    return editor(
        request,
        LimitsForm,
        save,
        title=_("Limits"),
        back=link(_("Set-up"), "setup"),
        button=_("Confirm"),
        template="staff/setup/limits.html",
        context={"rows": [{"type": each, **TABLE_3[each]} for each in AreaType], "rules": Rule.objects.count()},
        initial={"decision_rule": City.current().decision_rule, "confirmed": Settled.Topic.LIMITS in setup.settled()},
    )
