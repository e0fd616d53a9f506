"""Template filters and charts for an inspection's facts, in its pages and in its report."""

from collections.abc import Mapping
from typing import TypedDict

from django import template
from django.conf import settings
from django.db.models import TextChoices
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from noiseapp.base.core.choices import TABLE_3_NAMES, DecisionRule, NoiseKind
from noiseapp.base.core.formatting import clock, level
from noiseapp.base.web.figures import figure
from noiseapp.documents.assessments import shapes
from noiseapp.fieldwork.inspections import models
from noiseapp.fieldwork.inspections.checklist_causes import procedure
from noiseapp.fieldwork.inspections.judging import point_warnings
from noiseapp.fieldwork.inspections.report_parts.public_shapes import PublicPoint
from noiseapp.fieldwork.inspections.report_parts.results import citations_of
from noiseapp.fieldwork.inspections.report_parts.shapes import FullPoint, Plan, VisitResults, Working
from noiseapp.fieldwork.inspections.spectrum_chart import DRAWN_BANDS, spectrum_figure
from noiseapp.lib import charts
from noiseapp.lib.charts.street_plan.drawing import street_plan_chart
from noiseapp.lib.charts.street_plan.sheet import Sheet
from noiseapp.registers.zoning.models import Doubt, Period

register = template.Library()
#: A point of either copy.
Point = FullPoint | PublicPoint
_CHOICES: dict[str, type[TextChoices]] = {
    "method": models.Method,
    "noise": NoiseKind,
    "objective": models.Objective,
    "operation": models.Operation,
    "doubt": Doubt,
    "period": Period,
    "precipitation": models.Precipitation,
    "placement": models.Placement,
    "reason": models.Exclusion.Reason,
    "rule": DecisionRule,
    "transmission": models.Transmission,
    "setting": models.Setting,
    "sound": models.Sound,
}


@register.filter
def named(code: str, subject: str) -> str:
    """Return the label of a stored code. `subject` says which choices it belongs to."""
    if not code:
        return ""
    return str(TABLE_3_NAMES[code] if subject == "area" else _CHOICES[subject](code).label)


@register.filter
def labelled(points: list[Point], label: str | None) -> Point | None:
    """Return the point that has this label."""
    return next((point for point in points if point["label"] == label), None)


@register.filter
def reasons(visit: shapes.VisitResult, points: list[Point]) -> list[shapes.Finding]:
    """Return the visit's findings, and those of the point that decided and of any that is invalid."""
    return list(visit["findings"]) + [
        finding | {"subject": point["label"]}
        for point in points
        if point["label"] == visit["deciding_point"] or point["result"]["verdict"] == "invalid"
        for finding in point["result"]["findings"]
    ]


@register.filter
def is_invalid(verdict: str) -> bool:
    return verdict == "invalid"


@register.filter
def point_results(point: Working) -> list[shapes.Result]:
    return [point["period"], point["result"]]


@register.filter
def visit_results(results: VisitResults) -> list[shapes.Result]:
    return [results["instruments"], results["weather"], results["visit"]]


@register.filter
def caution(code: str) -> str:
    """Return the text of a warning's code."""
    return str(point_warnings.TEXTS[code])


@register.filter
def term(uncertainty: shapes.UncertaintyResult, code: str) -> shapes.BudgetTerm | None:
    """Return the term of an uncertainty budget that has this code."""
    return next((each for each in uncertainty["budget"] if each["code"] == code), None)


@register.filter
def has_step(result: shapes.Result, code: str) -> bool:
    return any(step["code"] == code for step in result["steps"])


@register.filter
def has_finding(result: shapes.Result, code: str) -> bool:
    return any(finding["code"] == code for finding in result["findings"])


@register.filter
def excess(result: shapes.MeasurementResult) -> float | None:
    """Return how far a result is over the limit, or over the residual's NC curve."""
    if has_step(result, "law_verdict"):
        return None
    if "margin" in result:
        return result["margin"]
    return procedure.excess(result)


@register.filter
def places(points: list[Point]) -> list[Point]:
    """Return each point once, even if it was judged under several limits."""
    return list({point["place_label"]: point for point in points}.values())


@register.filter
def citations(points: list[Point]) -> list[str]:
    """Cite the city's own texts that apply at these points, each once."""
    return list(dict.fromkeys(each for point in points for each in citations_of(point["law"])))


@register.filter
def any_have(points: list[Mapping[str, object]], name: str) -> bool:
    return any(point[name] for point in points)


@register.filter
def all_have(points: list[Mapping[str, object]], name: str) -> bool:
    return all(point[name] for point in points)


@register.simple_tag(takes_context=True)
def time_chart(context: template.Context, point: Point) -> SafeString | str:
    """Draw LAeq over time, with a panel for each of a point's readings."""
    panels = [
        charts.Panel(
            captions=(f"{named(each['sound'], 'sound')} · {level(each['laeq'])} dB", level(each["laeq"])),
            starts=clock(each["start"]),
            ends=clock(each["end"]),
            seconds=each["span"],
            trace=each["trace"] or [(0, each["span"], each["laeq"])],
            residual=each["sound"] == models.Sound.RESIDUAL,
            cuts=[charts.Cut(str(cut["number"]), cut["offset"], cut["span"], cut["trace"]) for cut in each["excluded"]],
        )
        for each in point["readings"]
        if each["laeq"] is not None
    ]
    if not panels:
        return ""
    words = (_("Total sound"), _("Residual sound"), _("Limit"), _("Intrusive sound, left out"))
    caption = _("LAeq over time, by reading")
    limit = None if point["indoors"] else point["result"]["limit"]  # the limit is for outdoors
    return figure(
        context, caption, lambda width: charts.time_chart(panels, limit, width=width, description=caption, words=words)
    )


@register.simple_tag(takes_context=True)
def spectrum_chart(context: template.Context, point: Point) -> SafeString:
    total, residual = point["spectrum"] or {}, point["residual_spectrum"] or {}
    names = _("Total sound"), _("Residual sound")
    return spectrum_figure(context, total, residual, point["result"]["tonal_bands"], names)


class BandCell(TypedDict):
    hertz: float
    total: float
    residual: float | None
    tonal: bool


@register.filter
def band_rows(point: Point) -> list[list[BandCell]]:
    """Return a point's spectrum as the two rows of a table."""
    total, residual = point["spectrum"] or {}, point["residual_spectrum"] or {}
    cells: list[BandCell] = [
        {
            "hertz": float(band),
            "total": total[band],
            "residual": residual.get(band),
            "tonal": float(band) in point["result"]["tonal_bands"],
        }
        for band in DRAWN_BANDS
        if band in total
    ]
    half = (len(cells) + 1) // 2
    return [cells[:half], cells[half:]]


@register.simple_tag
def plan_chart(plan: Plan, width: int) -> SafeString:
    drawing = charts.plan_chart(
        charts.Marker(_("Source"), *plan["source"]) if plan["source"] else None,
        [charts.Marker(*each) for each in plan["points"]],
        [charts.Outline(charts.Marker(*each["label"]), each["rings"]) for each in plan["zones"]],
        plan["reach"],
        width=width,
        description=_("Plan of the source and the measuring points"),
    )
    return mark_safe(drawing)


@register.simple_tag
def street_plan(sheet: Sheet, width: int) -> SafeString:
    key = {
        "source": _("Source"),
        "point": _("Measuring point"),
        "street": _("Street"),
        "building": _("Building"),
        "house": _("Address"),
        "built_up": _("Built-up area"),
        "zone": _("Zone boundary"),
        "path": _("Footpath"),
        "railway": _("Railway"),
        "river": _("Watercourse"),
        "water": _("Water"),
        "green": _("Green area"),
    }
    font = settings.FONT_DIR / "SourceSansPro-Regular.ttf"
    description = _("Plan of the source and the measuring points")
    return mark_safe(street_plan_chart(sheet, key, width=width, font=font, description=description))
