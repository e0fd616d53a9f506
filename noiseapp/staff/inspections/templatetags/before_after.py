"""The tag that shows a visit beside the one before it."""

from typing import Any

from django import template

from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.documents.assessments.models import Assessment
from noiseapp.fieldwork.inspections.before_after import compare
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.oversight.privacy import shows
from noiseapp.oversight.privacy.access_log import What

register = template.Library()


@register.inclusion_tag("staff/inspections/before_after.html", takes_context=True)
def before_after(context: template.Context, visit: Inspection, assessment: Assessment | None = None) -> dict[str, Any]:
    """Compare a visit, by its report or else by this assessment. An unfinished visit shows nothing.

    The page logs its own visit's homes. The earlier visit may be of another case, so its homes are logged here.
    """
    reader, judged = context["request"].user, visit.document.assessment if visit.document else assessment
    comparison = compare(visit, judged) if judged and reader.may(May.SEE_EVIDENCE) else None
    if comparison and any(each.before.point["withheld"] for each in comparison.pairs):
        audit.looked(shows.at_homes_of(comparison.earlier), What.HOME, by=reader)
    return {"comparison": comparison}
