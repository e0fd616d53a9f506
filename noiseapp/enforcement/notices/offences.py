"""What a notice is about: what a signed report proves, or what an inspector saw."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from evaluation.decibels import difference, round_half_up
from noiseapp.base.core.localtime import stamp
from noiseapp.cases import merging
from noiseapp.cases.models import Case
from noiseapp.cases.selectors import with_joined
from noiseapp.documents.assessments.models import PENAL, Assessment, Verdict
from noiseapp.documents.reports import withdrawal
from noiseapp.documents.reports.models import Document
from noiseapp.enforcement.notices import offenders
from noiseapp.enforcement.notices.models import MEASURED, FixedSum, Ground, Notice
from noiseapp.enforcement.notices.shapes import (
    BanMeasurement,
    CurvesMeasurement,
    Empty,
    LevelMeasurement,
    Measurement,
    Place,
)
from noiseapp.enforcement.notices.suspension_grounds import suspension_grounds
from noiseapp.fieldwork.inspections.report import public_content
from noiseapp.registers.sites.models import Site

#: The same conduct at one site within this time is one offence, however many inspectors saw it.
ONE_OFFENCE = timedelta(hours=12)


@dataclass(frozen=True)
class Offence:
    """One breach of the city's law at a case's site, which a notice can answer."""

    case: Case
    ground: Ground
    at: datetime
    #: The offence's name, where it is one of the city's own.
    name: str = ""
    report: Document | None = None
    #: Taken from the report's public copy alone.
    measurement: Measurement = field(default_factory=Empty)

    def __str__(self) -> str:
        return self.name or str(self.ground.label)

    @property
    def day(self) -> date:
        return timezone.localdate(self.at)

    @cached_property
    def place(self) -> Place:
        """Return the place as a notice of this offence names it."""
        return offenders.place_to_name(self.case.site, self.report)

    @property
    def other_site(self) -> str:
        """Return the place as the report names it if the site's record now differs, or else an empty text."""
        reported, site = offenders.reported(self.report) if self.report else None, self.case.site
        if reported is None or (reported["name"], reported["address"]) == (site.name, site.address):
            return ""
        return " · ".join(filter(None, (reported["name"], reported["address"])))

    def alike(self) -> QuerySet[Notice]:
        """Return the site's notices for the same conduct, leaving out the cancelled ones."""
        same = Q(ground__in=MEASURED) if self.ground in MEASURED else Q(ground=self.ground, ground_name=self.name)
        return Notice.objects.filter(same, site=self.case.site_id).exclude(state=Notice.State.CANCELLED)

    def existing(self) -> Notice | None:
        """Return the notice that already answers this offence: one on its report, or one close to it in time."""
        near = self.alike().filter(offence_at__gt=self.at - ONE_OFFENCE, offence_at__lt=self.at + ONE_OFFENCE)
        return (self.report and notice_on(self.report)) or near.first()


def own_names() -> list[str]:
    """Return the names of the city's own offences, from every schedule."""
    return list(FixedSum.objects.filter(ground=Ground.OWN).order_by("name").values_list("name", flat=True).distinct())


def notice_on(report: Document) -> Notice | None:
    """Return the uncancelled notice on this report or on one that it corrects, if there is one."""
    notice = report.notices.exclude(state=Notice.State.CANCELLED).first()
    return notice or (notice_on(report.replaces) if report.replaces else None)


def penal_reports(case: Case) -> QuerySet[Document]:
    """Return the case's reports in force that found an offence, newest first."""
    signed = Document.objects.filter(
        inspection__case__in=with_joined(case), signed_at__isnull=False, assessment__verdict__in=PENAL
    )
    return signed.filter(superseded_at=None, annulled_at=None).order_by("-pk")


def measured_elsewhere(report: Document) -> Site | None:
    """Return the site that was visited, if an undone merge left the report's case with another site."""
    if report.replaces:
        return measured_elsewhere(report.replaces)
    visit = report.inspection
    return merging.left_behind(Case.objects.get(pk=visit.case_id), visit.started_at)


def require_proof(report: Document) -> None:
    """Refuse a report that is not in force, is in doubt, or is of a visit to another site."""
    if refusal := withdrawal.obstacle(report):
        raise ValidationError(refusal)
    if grounds := suspension_grounds(report):
        raise ValidationError([str(grounds[0].cause.label), _("This report supports no notice. Measure again.")])
    if site := measured_elsewhere(report):
        refusal = _("This report is of a visit to “%(site)s”, which is no longer this case's site. Measure again.")
        raise ValidationError(refusal % {"site": site})


def of_report(report: Document) -> Offence:
    """Return the offence that a report found, whether or not the report is in force. Refuse one that found none."""
    inspection = getattr(report, "inspection", None)
    if inspection is None or report.assessment.verdict not in PENAL:
        raise ValidationError(_("Only an inspection's report that found an excess or a ban supports a notice."))
    return of_assessment(report.assessment, inspection.case, report)


def of_assessment(assessment: Assessment, case: Case, report: Document | None = None) -> Offence:
    """Return the offence in a visit's penal assessment. With no report yet, it serves only to propose a penalty."""
    content = public_content(assessment)
    label = content["results"]["visit"]["deciding_point"]
    point = next(each for each in content["points"] if each["label"] == label)
    start = min(each["start"] for each in point["readings"] if each["sound"] == "total")
    law = point["law"]
    rule, *other_laws = (law["rule"], law["buffer"], law["permit"]) if law else (None,)
    cited: BanMeasurement = {
        "report": report.number if report else "",
        "reported_at": stamp(report.issued_at) if report else "",
        "inspector": content["inspector"],
        "rule": rule["citation"] if rule else "",
        "other_laws": [each["citation"] for each in other_laws if each],
    }
    result = point["result"]
    measurement: Measurement
    if assessment.verdict == Verdict.BANNED:
        ground, measurement = Ground.BANNED, cited
    elif point["by_nc_curves"]:
        ground = Ground.NC
        measurement = CurvesMeasurement(**cited, nc_specific=result["nc_specific"], nc_residual=result["nc_residual"])
    else:
        ground, level, limit = Ground.LOUDNESS, result["rating_level"], result["limit"]
        assert level is not None  # an excess is a level over a limit
        assert limit is not None
        excess, uncertainty = round_half_up(difference(level, limit)), point["uncertainty"]["expanded_uncertainty"]
        measurement = LevelMeasurement(**cited, level=level, limit=limit, excess=excess, uncertainty=uncertainty)
    at = timezone.make_aware(datetime.fromisoformat(start))
    return Offence(case, ground, at, report=report, measurement=measurement)


def exact(figure: float) -> Decimal:
    """Return a figure as the decimal that is printed."""
    return Decimal(str(figure))
