"""Tags and filters that write sums of money, and that show notices on other pages."""

from decimal import Decimal
from typing import Any

from django import template
from django.utils import formats

from noiseapp.cases.models import Case
from noiseapp.cases.selectors import with_joined
from noiseapp.documents.assessments.models import PENAL
from noiseapp.documents.reports.models import Document
from noiseapp.enforcement.notices import door, offences, reviews, selectors, signatures
from noiseapp.enforcement.notices.issuing import Waiver
from noiseapp.enforcement.notices.models import Ground, Notice, Proof

register = template.Library()


@register.filter
def exactly(value: Decimal | str, least_places: int = 0) -> str:
    """Write a figure with all of its decimals, and with the reader's separators."""
    figure = Decimal(value).normalize()
    places = max(least_places, -int(figure.as_tuple().exponent))
    return formats.number_format(figure, decimal_pos=places, force_grouping=True).replace("-", "−")


@register.filter
def reais(value: Decimal | str | None) -> str:
    return "—" if value is None or value == "" else f"R$\xa0{exactly(value, 2)}"


@register.filter
def in_unit(value: Decimal | str, unit: str) -> str:
    """Write a sum in the schedule's reference unit, or in reais if it has none."""
    return f"{exactly(value)}\xa0{unit}" if unit else reais(value)


@register.filter
def ground_label(code: str) -> str:
    return str(Ground(code).label)


@register.filter
def waiver_label(code: str) -> str:
    return str(Waiver(code).label)


register.filter("review_reason", reviews.reason)


@register.filter
def days_to_pay(terms: dict[str, int]) -> int:
    """Return the days to pay after service, if no defence is filed. Nobody must pay while they may still object."""
    return max(terms["payment_days"], terms["defence_days"])


@register.inclusion_tag("staff/notices/standing.html")
def notice_standing(notice: Notice) -> dict[str, Any]:
    """Show that a notice is suspended or cancelled, and why, in words that anyone may read."""
    return {"notice": notice.as_told}


@register.inclusion_tag("parts/notices/proof.html")
def proof_of_service(proof: Proof) -> dict[str, Any]:
    """Show staff what was recorded at the door, on a page or on paper."""
    drawn = {"outline": signatures.outline(proof.facts["strokes"]), "pad": signatures.VIEW_BOX}
    return {"proof": proof, "facts": proof.facts, "intact": door.is_intact(proof), **drawn}


@register.inclusion_tag("staff/notices/of_case.html", takes_context=True)
def case_notices(context: template.Context, case: Case) -> dict[str, Any]:
    notices = selectors.notices().filter(case__in=with_joined(case)) if selectors.any_on(case) else ()
    return {"case": case, "notices": notices, "may": context["may"]}


@register.inclusion_tag("staff/notices/of_report.html", takes_context=True)
def report_notices(context: template.Context, report: Document) -> dict[str, Any]:
    """Show a report's notices, and offer to issue one if the report supports it."""
    penal = (
        report.stands and not report.doubted_at and hasattr(report, "inspection") and report.assessment.verdict in PENAL
    )
    live = offences.notice_on(report)
    notices = selectors.notices().filter(report__in=[report, live.report if live else report])
    return {"report": report, "notices": notices, "offer": penal and not live and context["may"]["issue_notices"]}
