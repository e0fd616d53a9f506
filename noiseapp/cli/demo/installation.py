"""Fills an empty installation with the fictional city."""

from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from complaints.models import Complaint
from complaints.services import link_token
from noiseapp.base.accounts.models import User
from noiseapp.base.core.models import City
from noiseapp.base.jobs import services as jobs
from noiseapp.cli.demo import (
    cases,
    clock,
    complaints,
    first_offence,
    monitoring,
    notices,
    registers,
    rulebook,
    streets,
    studies,
)
from noiseapp.cli.demo.history import History
from noiseapp.cli.demo.visits import Visits
from noiseapp.documents.reports.models import Document
from noiseapp.enforcement.notices.models import Notice
from noiseapp.registers.instruments.models import Instrument
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning.models import ZoningMap

#: Attempts at a failing job, after which the demo starts without it.
_PATIENCE = 3


def holds_real_data() -> bool:
    """Return whether the installation has any data and is not a demo."""
    kinds = (City, User, Complaint, Site, Instrument, ZoningMap)
    return not City.current().is_demo and any(kind._default_manager.exists() for kind in kinds)


@transaction.atomic
def fill(address: str) -> None:
    """Add the whole fictional city, or nothing. A demo that is already there stays as it is."""
    if City.current().is_demo:
        return
    staff = registers.add_city()
    registers.add_zones(staff["supervisor"])
    streets.add_streets(staff["supervisor"])
    instruments = registers.add_instruments(timezone.localdate(), staff["supervisor"])
    rulebook.add_rulebook(staff["supervisor"], timezone.localdate())
    notices.add_schedule(staff["supervisor"])
    registers.add_policy(staff["admin"])
    night = timezone.localtime().replace(hour=23, minute=0, second=0, microsecond=0) - timedelta(days=2)
    visits = Visits(staff["inspector"], instruments, address)
    past = History(staff["clerk"], (staff["inspector"], registers.add_colleague()))
    clock.play([*past.stories(), first_offence.story(past, visits), *cases.DemoCases(visits, night).stories()])
    studies.add_studies(staff["inspector"], instruments, address, night.replace(hour=14))
    monitoring.add_campaigns(staff["inspector"], instruments, address, night.replace(hour=10) - timedelta(days=30))
    monitoring.add_station(staff["inspector"], instruments)
    complaints.add_conversation(complaints.add(staff).complaints.get(), staff["clerk"])
    for report in Document.objects.filter(signed_at=None):  # here, as the worker would have to load the renderer too
        clock.sign_now(report)
    for notice in notices.add_notices(by=staff["inspector"], address=address):
        clock.sign_now(notice.document)
        notices.add_defence(Notice.objects.get(pk=notice.pk))


def settled() -> bool:
    """Return whether the worker has done the jobs that were left, or has found that it cannot."""
    hopeful = jobs.unfinished().filter(Q(failure="") | Q(attempts__lt=_PATIENCE))
    return not hopeful.exists() or Document.objects.exclude(problem="").exists()


def welcome(address: str) -> str:
    """Return the text that gives the demo's addresses, logins and codes."""
    logins = "\n".join(f"    {login} / {registers.PASSWORD}" for login in registers.STAFF)
    tracking = reverse("portal:track", args=[link_token(cases.NONCE, cases.BAR)])
    notice = Notice.objects.filter(document__signed_at__isnull=False).order_by("pk").last()
    stuck = Document.objects.exclude(problem="").first()
    return (
        f"\nThe demo is ready at {address}/\n"
        "Its city, streets, people and measurements are fictional.\n\n"
        f"  Staff: {address}/staff/\n{logins}\n"
        f"  A resident's private link: {address}{tracking}\n"
        + (f"  A notice's code, for {address}{reverse('portal:defence')}: {notice.code}\n" if notice else "")
        + f"  Data folder: {settings.DATA_DIR}\n\n"
        + (f"The reports are not signed yet. {stuck.get_problem_display()}\n" if stuck else "")
        + "Press Ctrl+C to stop."
    )
