"""Saves a draft in format 1, whole and only once, or refuses all of it."""

from django.db import transaction
from django.utils.datastructures import MultiValueDict

from noiseapp.base.accounts.models import User
from noiseapp.base.files import services as stored_files
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections.models import Point
from noiseapp.fieldwork.offline import receiving
from noiseapp.fieldwork.offline.drafts import Draft, Entry, Problem, RefusedError
from noiseapp.fieldwork.offline.models import Receipt
from noiseapp.staff.offline import writing
from noiseapp.staff.offline.parts import AT_POINTS, ONE_OFFS, PARTS, POINTS, in_saving_order


def replay(draft: Draft, files: MultiValueDict, by: User) -> Receipt:
    """Save a draft and return its receipt. `RefusedError` undoes everything, stored files included."""
    assert draft.case
    with stored_files.deleted_on(RefusedError), transaction.atomic():
        receipt = receiving.claim(draft, by)
        if receipt.case_id:
            return receipt
        case, inspection = receiving.locked_case(draft.case), None
        if draft.is_quiet:
            for entry in draft.entries:
                with writing.checked(entry, writing.fill(ONE_OFFS["quiet"].form, entry, files)) as values:
                    ONE_OFFS["quiet"].save(Case.objects.get(pk=draft.case), values, by=by)
        else:
            inspection = receiving.start_whole(draft, case, by)
            _save_entries(draft, writing.Writer(inspection, files, by))
        receiving.settle(receipt, draft, inspection.case if inspection else case, inspection)
    return receipt


def _save_entries(draft: Draft, writer: writing.Writer) -> None:
    """Try every entry, so that one refusal lists all that is wrong."""
    points: dict[str, Point] = {}
    problems: list[Problem] = []
    for entry in in_saving_order(draft.entries):
        try:
            _save(entry, draft, writer, points)
        except RefusedError as refusal:
            problems += refusal.problems
    if problems:
        raise RefusedError(*problems)


def _save(entry: Entry, draft: Draft, writer: writing.Writer, points: dict[str, Point]) -> None:
    point = points.get(entry.parent) if entry.part in AT_POINTS else None
    if entry.part not in PARTS or entry.part in ONE_OFFS:
        raise writing.stray(entry)
    if entry.part in AT_POINTS and point is None:
        if not any(each.key == entry.parent and each.part in POINTS for each in draft.entries):
            raise writing.stray(entry)
        return  # it is tried once its point is fixed
    if isinstance(added := writer.save(entry, point), Point):
        if added in points.values():
            raise writing.twin(entry)
        points[entry.key] = added
