"""Builds what the two copies of an inspection's report say.

The public copy takes the facts key by key, so a new fact stays out of it until it is named here and in its shape. It
gets no text that an inspector typed, since any of it could name a neighbour.
"""

from django.utils.translation import gettext_lazy as _

from noiseapp.documents.assessments.calculations import VISIT, record
from noiseapp.documents.assessments.models import Assessment
from noiseapp.documents.reports.models import Document
from noiseapp.documents.reports.services import Draft
from noiseapp.fieldwork.inspections.judging.evaluation_requests import without_rooms
from noiseapp.fieldwork.inspections.judging.point_warnings import ABOUT_PLACE
from noiseapp.fieldwork.inspections.report_parts import public_shapes as public, results, shapes, street_plans

TITLE = _("Noise measurement and assessment report")


def draft(assessment: Assessment) -> Draft:
    """Return the report of an assessment, with the content of both copies, ready to be issued.

    The streets are copied in only here, so they are no part of what an inspector or a reviewer has to see again.
    """
    full, shown = full_content(assessment), public_content(assessment)
    facts = assessment.facts(shapes.InspectionFacts)
    if sheets := street_plans.for_original(facts):
        full["street_plans"] = sheets
    if sheets := street_plans.for_public_copy(facts):
        shown["street_plans"] = sheets
    site = full["site"]["name"] or full["site"]["address"]
    return Draft(Document.Kind.INSPECTION, TITLE, site, "documents/inspection.html", assessment, full, shown)


def full_content(assessment: Assessment) -> shapes.FullReport:
    """Return the content of the restricted original: every fact, with the results and the list of files."""
    facts, calculations = assessment.facts(shapes.InspectionFacts), assessment.calculations
    files, points = results.FileList(), list[shapes.FullPoint]()
    for point, judgement in zip(facts["points"], results.judgements(calculations), strict=True):
        points.append({**point, **judgement, "readings": [_with_files(each, files) for each in point["readings"]]})
        for tone in point["narrow_tones"]:
            files.add(tone["recording"])
    photos = [each["photo"] for point in points for each in point["readings"] if each["photo"]]
    return {
        **facts,
        "points": points,
        "calculations": calculations,
        "files": files.entries,
        "results": results.visit_results(calculations),
        "photos": photos + [each["sha256"] for each in facts["visit_photos"]],
    }


def _with_files(reading: shapes.ReadingFacts, files: results.FileList) -> shapes.ReadingFacts:
    """Return a reading with the numbers of its files, which are added to the list."""
    file = reading["file"]
    numbers = [files.add(each) for each in (file, *file["companions"])] if file else files.add_hashes(reading)
    return {**reading, "files": numbers}


def public_content(assessment: Assessment) -> public.PublicReport:
    """Return the content of the public copy.

    The visit is calculated again without the description of its rooms, since the requests are published.
    """
    facts = assessment.facts(shapes.InspectionFacts)
    calculations = record(without_rooms(VISIT.last(assessment.calculations)["request"]))
    files, source_placed = results.FileList(), not facts.get("source_withheld")
    points = [
        _point(point, judgement, files, source_placed=source_placed)
        for point, judgement in zip(facts["points"], results.judgements(calculations), strict=True)
    ]
    return {
        "city": facts["city"],
        "inspector": facts["inspector"],
        "begun_by": facts.get("begun_by"),
        "site": _site(facts["site"], placed=source_placed),
        "objective": facts["objective"],
        "method": facts["method"],
        "source_kind": facts["source_kind"],
        "operation": facts["operation"],
        "source_height": facts["source_height"],
        "tone_perceived": facts["tone_perceived"],
        "impulses_perceived": facts["impulses_perceived"],
        "instruments": facts["instruments"],
        "extension_cable": facts["extension_cable"],
        "adjusted_at": facts["adjusted_at"],
        "adjusted_to": facts["adjusted_to"],
        "checked_at": facts["checked_at"],
        "read_after": facts["read_after"],
        "windscreen": facts["windscreen"],
        "precipitation": facts["precipitation"],
        "strong_wind": facts["strong_wind"],
        "wind_speed": facts["wind_speed"],
        "temperature": facts["temperature"],
        "humidity": facts["humidity"],
        "points": points,
        "plan": facts["public_plan"],
        "calculations": calculations,
        "files": files.entries,
        "results": results.visit_results(calculations),
    }


def _site(site: shapes.SiteFacts, *, placed: bool) -> public.PublicSite:
    shown = public.PublicSite(name=site["name"], address=site["address"], neighbourhood=site["neighbourhood"])
    return {**shown, "lat": site["lat"], "lon": site["lon"]} if placed else shown


def _point(
    point: shapes.PointFacts, judgement: shapes.Judgement, files: results.FileList, *, source_placed: bool
) -> public.PublicPoint:
    """Return what the public copy says of a point. A withheld point gets nothing that says where it is."""
    shown: public.CommonPoint = {
        "period": judgement["period"],
        "uncertainty": judgement["uncertainty"],
        "result": judgement["result"],
        "verdict": judgement["verdict"],
        "label": point["label"],
        "place_label": point["place_label"],
        "indoors": point["indoors"],
        "by_nc_curves": point["by_nc_curves"],
        "area_type": point["area_type"],
        "crosses_boundary": point["crosses_boundary"],
        "spectrum": point["spectrum"],
        "residual_spectrum": point["residual_spectrum"],
        "octaves": point["octaves"],
        "impulse": point["impulse"],
        "residual_elsewhere": point["residual_elsewhere"],
        "positions_kept": point.get("positions_kept"),
        "range_withheld": point["weather_basis"] == "withheld",
        "k_from_tables": bool(point.get("reverberation_basis")),
        "readings": [_reading(each, files) for each in point["readings"]],
        "narrow_tones": [_tone(each) for each in point["narrow_tones"]],
        "cautions": [code for code in point["cautions"] if not (point["withheld"] and code in ABOUT_PLACE)],
    }
    if point["withheld"]:
        law, exclusions = point["law"], [public_exclusion(each) for each in point["exclusions"]]
        return {**shown, "withheld": True, "law": _withheld_law(law) if law else None, "exclusions": exclusions}
    placed: public.PlacedPoint = {
        **shown,
        "withheld": False,
        "placement": point["placement"],
        "setting": point["setting"],
        "lat": point["lat"],
        "lon": point["lon"],
        "height": point["height"],
        "wall_distance": point["wall_distance"],
        "zone": point["zone"],
        "map": point["map"],
        "area_chosen": point["area_chosen"],
        "weather_basis": point["weather_basis"],
        "law": _placed_law(law) if (law := point["law"]) else None,
        "exclusions": [{**public_exclusion(each), "reason": each["reason"]} for each in point["exclusions"]],
    }
    if source_placed:
        placed["source_distance"] = point["source_distance"]
    return placed


def _placed_law(law: shapes.LawFacts) -> public.PlacedLaw:
    return {"rule": law["rule"], "buffer": law["buffer"], "permit": law["permit"], "receiver": law["receiver"]}


def _withheld_law(law: shapes.LawFacts) -> public.WithheldLaw:
    def cited(rule: shapes.RuleFacts | None) -> public.Citation | None:
        return {"citation": rule["citation"]} if rule else None

    return {"rule": cited(law["rule"]), "buffer": cited(law["buffer"]), "permit": law["permit"]}


def _reading(reading: shapes.ReadingFacts, files: results.FileList) -> public.PublicReading:
    return {
        "sound": reading["sound"],
        "position": reading["position"],
        "start": reading["start"],
        "start_on_meter": reading["start_on_meter"],
        "end": reading["end"],
        "span": reading["span"],
        "seconds": reading["seconds"],
        "laeq": reading["laeq"],
        "lafmax": reading["lafmax"],
        "interval": reading["interval"],
        "clock_offset": reading["clock_offset"],
        "trace": reading["trace"],
        "has_spectrum": reading["has_spectrum"],
        "sha256": reading["sha256"],
        "spectrum_sha256": reading["spectrum_sha256"],
        "excluded": reading["excluded"],
        "files": files.add_hashes(reading),
    }


def public_exclusion(facts: shapes.ExclusionFacts) -> public.WithheldExclusion:
    """Say when an intrusive sound was heard and how loud it was, but not what it was."""
    return {
        "number": facts["number"],
        "start": facts["start"],
        "end": facts["end"],
        "span": facts["span"],
        "highest": facts["highest"],
    }


def _tone(tone: shapes.ToneFacts) -> public.PublicTone:
    return {
        "frequency": tone["frequency"],
        "prominence": tone["prominence"],
        "start": tone["start"],
        "seconds": tone["seconds"],
    }
