"""Builds notices. Each is signed, and `served` unless told otherwise."""

from decimal import Decimal

from django.utils import timezone

from noiseapp.assessments.models import Assessment
from noiseapp.enforcement import services
from noiseapp.enforcement.models import Notice
from noiseapp.reports import services as reports
from tests.support.city import at, run_jobs


def notice(city, report=None, *, kind="fine", served=True, email=""):
    """For loudness: R$ 1,000.00, with 10 calendar days to defend, 5 to appeal and 30 to pay."""
    report = report or city.document()
    run_jobs()
    content = {"calculations": [], "files": []}
    assessment = Assessment(text='{"calculations":[],"facts":{}}')
    draft = reports.Draft("notice", "Notice", "Bar", "documents/base.html", assessment, content, content)
    document = reports.issue(draft, by=city.inspector, check_url=lambda code: f"http://testserver/check/{code}/")
    case, amount = report.inspection.case, Decimal("1000.00") if kind == "fine" else None
    made = Notice.objects.create(
        kind=kind,
        ground="loudness",
        case=case,
        site=case.site,
        report=report,
        document=document,
        offence_at=at("23:00"),
        amount=amount,
        issued_amount=amount,
        recipient="Bar Ltda",
        recipient_email=email,
        code=reports.new_code(5),
        defence_days=10,
        appeal_days=5,
        payment_days=30,
        working_days=False,
    )
    run_jobs()
    if served:
        services.serve(made, how="in_person", on=timezone.localdate(), by=city.inspector)
    return Notice.objects.get(pk=made.pk)
