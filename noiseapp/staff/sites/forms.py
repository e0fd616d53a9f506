"""The forms that edit, filter, import and merge sites."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.base.core.geometry import Position
from noiseapp.base.forms.common import Form, Lookups, PositionForm, Section
from noiseapp.base.forms.fields import DayField
from noiseapp.cases.models import Case
from noiseapp.registers.sites import placing, selectors as places, tax_ids
from noiseapp.registers.sites.models import LABELS, Site
from noiseapp.staff.forms import Filter, choice_filter, tick_filter


class SiteForm(PositionForm):
    """A site's name, address and position, which are what a report prints."""

    name = forms.CharField(label=_("Name of the place"), max_length=120, required=False)
    address = forms.CharField(label=_("Street and number"), max_length=200)
    neighbourhood = forms.CharField(label=_("Neighbourhood"), max_length=80, required=False)

    near_label = _("The resident's pin, which may be their home")
    field_order = ["name", "address", "neighbourhood"]
    sections = {"lat": Section(_("Position of the source"))}
    confirmation = _("The pin is where the noise is made")
    nearest_advice = _("Use it only if the noise is made there. Do not give the address of whoever is complaining.")

    def __init__(self, *args: Any, around: Position | None = None, **options: Any) -> None:
        """`around` is the site's approximate position, at which the map opens if it has nothing else to show."""
        super().__init__(*args, **options)
        if around and not self.near:
            self.near, self.near_label = around, _("Approximate position")

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        for name in tax_ids.holding_cpf(values):
            self.add_error(name, tax_ids.cpf_in_text_message())
        return values


class _TaxIdField(forms.CharField):
    def to_python(self, value: Any) -> str:
        text = super().to_python(value)
        return tax_ids.parse(text) if text else ""


class RegisterForm(SiteForm):
    """A site, with the details of its business."""

    activity = forms.CharField(
        label=LABELS["activity"], max_length=200, required=False, help_text=_("Like bar, church or building works.")
    )
    tax_id = _TaxIdField(
        label=LABELS["tax_id"], required=False, help_text=_("A CPF is shown whole only here, and each look is logged.")
    )
    licence = forms.CharField(label=LABELS["licence"], max_length=60, required=False)
    licence_until = DayField(label=LABELS["licence_until"], required=False)
    small_business = forms.NullBooleanField(
        label=LABELS["small_business"],
        widget=forms.RadioSelect(choices=[("True", _("Yes")), ("False", _("No")), ("", _("Not known"))]),
        help_text=_("A MEI, ME or EPP is owed a guidance visit before a fine (Lei Complementar 123/2006, art. 55)."),
    )

    position_required = False
    # Only a visit confirms a looked-up position. The site finds it again from its address.
    lookups = Lookups.DROP
    unmarked = ("lat", "lon")
    sections = {
        "lat": Section(
            _("Position of the source"), help=_("A report needs it. The inspector can add it at the visit.")
        ),
        "activity": Section(_("The business"), help=_("The public copy of a report shows none of this.")),
    }


class SiteFilter(Filter):
    neighbourhood = forms.CharField(label=_("Neighbourhood"), max_length=80, required=False)
    confirmed = choice_filter(_("Confirmed by staff"), [("yes", _("Yes")), ("no", _("No"))])
    position = choice_filter(
        _("Position"),
        [("given", _("Given by a person")), ("approximate", _("Approximate position")), ("none", _("Not on the map"))],
    )
    small_business = tick_filter(_("Small business"))
    expired = tick_filter(_("Licence expired"))
    open_case = tick_filter(_("With an open case"))

    def __init__(self, *args: Any, casework: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        if not casework:
            del self.fields["confirmed"], self.fields["open_case"]

    def narrow(self, sites: QuerySet[Site]) -> QuerySet[Site]:
        chosen = self.chosen
        tests = {
            "confirmed": Q(confirmed=chosen.get("confirmed") == "yes"),
            "small_business": Q(small_business=True),
            "expired": Q(licence_until__lt=timezone.localdate()),
            "open_case": Q(pk__in=Case.objects.exclude(status=Case.Status.CLOSED).values("site")),
        }
        if position := chosen.get("position"):
            tests["position"] = placing.BY_POSITION[position]
        if district := chosen.get("neighbourhood"):
            tests["neighbourhood"] = Q(neighbourhood__in=places.neighbourhood_spellings(district))
        return sites.filter(*(tests[name] for name in chosen))


class ImportForm(Form):
    upload = forms.FileField(label=_("Spreadsheet (CSV, TSV or xlsx)"))


NEITHER = "distinct"


class MergeForm(Form):
    keep = forms.ChoiceField(label=_("Are they one place?"), widget=forms.RadioSelect)

    def __init__(self, *args: Any, sites: list[Site], **options: Any) -> None:
        super().__init__(*args, **options)
        keepable = [each for each in sites if each.confirmed] or sites
        choices = [
            (each.pk, _("Yes: merge them, and keep no. %(id)s, %(site)s") % {"id": each.pk, "site": each})
            for each in keepable
        ]
        field: Any = self.fields["keep"]
        field.choices = [*choices, (NEITHER, _("No: stop pointing them out"))]
