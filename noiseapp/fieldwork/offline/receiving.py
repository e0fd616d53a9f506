"""Finds the case and the inspection that a draft belongs in, or says what happened to them meanwhile.

Call these in a transaction. Locks are taken in the order receipt, site, case, inspection.
"""

from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.core.records import save_record
from noiseapp.cases import selectors, services as cases
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.inspections.judging import pauses
from noiseapp.fieldwork.inspections.models import FRESH, Inspection
from noiseapp.fieldwork.offline.drafts import Draft, Problem, RefusedError, site_version
from noiseapp.fieldwork.offline.models import Receipt
from noiseapp.fieldwork.shifts.services import reopen_to_measure


def claim(draft: Draft, by: User) -> Receipt:
    """Return the draft's receipt, locked, so that two posts of one draft take turns. A new one has no case yet.

    A draft that has arrived whole, in format 1, is refused if it has changed since.
    """
    fields = {"inspector": by, "digest": draft.digest if draft.format == 1 else ""}
    receipt, _new = Receipt.objects.select_for_update().get_or_create(draft=draft.id, defaults=fields)
    if receipt.inspector_id != by.pk or receipt.digest not in (fields["digest"], draft.digest):
        raise RefusedError(Problem(already_arrived()))
    return receipt


def already_arrived() -> str:
    return _("This had arrived before you changed it. Make the change from the case, and delete this from the phone.")


def settle(receipt: Receipt, draft: Draft, case: Case, inspection: Inspection | None) -> None:
    """Note on a receipt, and in the audit trail, where its draft went."""
    save_record(receipt, {"case": case, "inspection": inspection})
    details = {"draft": str(draft.id), "accepted": draft.accepted}
    audit.record("draft.received", inspection or case, by=receipt.inspector, **details)


def locked_case(case_id: int) -> Case:
    """Lock and return the case, or the one that it was joined to. The site is locked first, as everywhere."""
    case = Case.objects.get(pk=case_id)
    while case.joined_to:
        case = case.joined_to
    cases.open_case_of(case.site_id)
    return cases.lock(case.pk)


def start_whole(draft: Draft, case: Case, by: User) -> Inspection:
    """Return the inspection for a draft in format 1, in its locked case, unless something conflicts with it."""
    case = _open_case(draft, case, by)
    begun = case.inspections.filter(FRESH, inspector=by).first()
    listed = selectors.assigned_to(by).filter(pk=case.pk).exists() or bool(begun and case.assignee_id is None)
    problems = [*_moved(draft, case, listed=listed), *_site_changed(draft, case)]
    if begun and not (draft.adjusted_at and pauses.series_is_over(begun, draft.adjusted_at)):
        problems += _joining(draft, begun)
    draft.refuse_unless_accepted(*problems)
    return inspections.start(case, by=by, measuring_at=draft.adjusted_at)


def start(draft: Draft, case: Case, by: User) -> Inspection:
    """Return the inspection for a draft in format 2 that has none, in its locked case.

    It goes on with the inspector's open visit, unless each has an adjustment of its own. Those are never mixed.
    """
    case = _open_case(draft, case, by)
    problems = list(_moved(draft, case, listed=case.assignee_id in (None, by.pk))) if draft.case else []
    begun, now = case.inspections.filter(FRESH, inspector=by).first(), draft.adjusted_at or timezone.now()
    anew = draft.new_series or bool(begun and pauses.series_is_over(begun, now))
    has_own = draft.adjusted_at or draft.case is None  # on patrol the adjustment follows the site
    if begun and not anew and has_own and begun.adjusted_at not in (None, draft.adjusted_at):
        message = _(
            "You have another open visit to this case, with another adjustment of the meter. "
            "Send this one anyway to keep both: the other is set aside, for you to conclude or discard."
        )
        problems.append(Problem(message, code=f"begun:{begun.pk}"))
        anew = True
    draft.refuse_unless_accepted(*problems)
    return inspections.start(case, by=by, anew=anew)


def known_visit(draft: Draft, receipt: Receipt) -> Inspection | None:
    """Return the inspection that a draft goes on with, if it has one, and refuse one that its ticket is not for."""
    if receipt.inspection_id or draft.new_series or draft.inspection is None:
        return receipt.inspection
    site = Case.objects.get(pk=draft.case).site.current if draft.case else None
    inspection = Inspection.objects.select_related("case__site").filter(pk=draft.inspection).first()
    if inspection is None or inspection.case.site.current != site:
        raise RefusedError(Problem(_("The server cannot read this. Keep it on the phone, and tell the administrator.")))
    return inspection


def go_on(draft: Draft, inspection: Inspection, by: User) -> Inspection:
    """Return the inspection if its inspector may still write in it, or the new one that they chose to send this to."""
    if inspection.inspector_id != by.pk:
        message = _("This visit was handed over to another inspector. Give them what is left on this phone.")
        raise RefusedError(Problem(message))
    if inspection.is_open:
        return inspection
    if inspection.is_submitted:
        message = _("This visit was sent for review meanwhile. Take it back, and send these changes again.")
        raise RefusedError(Problem(message))
    case = locked_case(inspection.case_id)
    if _ended_by_nothing_heard(inspection, case):
        case = reopen_to_measure(case, by=by, at=draft.adjusted_at or inspection.adjusted_at)
        if case.status != Case.Status.CLOSED:
            return inspections.take_up(inspection, case, by=by)
    if inspection.document_id:
        message = _("This visit's report was issued meanwhile, without these changes. To add them, correct the report.")
    else:
        message = _("This visit was discarded meanwhile, so these changes were not saved.")
    if all(each.parent or each.removed for each in draft.entries):  # a new visit would have no point for them
        raise RefusedError(Problem(message))
    message += " " + _("If this is another measurement, send it anyway, as a new visit.")
    draft.refuse_unless_accepted(Problem(message, code=f"ended:{inspection.pk}"))
    return start(draft, case, by)


def _ended_by_nothing_heard(inspection: Inspection, case: Case) -> bool:
    """Return whether a visit was given up before its first point, in a case that was closed as nothing was heard."""
    given_up = not (inspection.document_id or inspection.reopened_at or inspection.points.exists())
    return given_up and case.ending == Case.Ending.NOTHING_HEARD


def _open_case(draft: Draft, case: Case, by: User) -> Case:
    """Return the open case in which to measure. Hearing nothing earlier in the shift is no obstacle."""
    if case.status != Case.Status.CLOSED:
        return case
    if present := cases.open_case_of(case.site_id):
        message = _("Case no. %(id)s was closed meanwhile. Send it anyway to add the visit to case no. %(open)s.")
        numbers = {"id": case.pk, "open": present.pk}
        if case.ending != Case.Ending.NOTHING_HEARD:
            draft.refuse_unless_accepted(Problem(message % numbers, code=f"closed:{present.pk}"))
        return present
    if (case := reopen_to_measure(case, by=by, at=draft.adjusted_at)).status == Case.Status.CLOSED:
        message = _("Case no. %(id)s was closed meanwhile. Reopen it on its page, and try again.")
        raise RefusedError(Problem(message % {"id": case.pk}))
    return case


def _moved(draft: Draft, case: Case, *, listed: bool) -> Iterator[Problem]:
    """Yield a problem if the case's site was merged, or if the case is not `listed` for the inspector."""
    joined = case.pk != draft.case and Case.objects.filter(pk=draft.case or 0, joined_to__isnull=False).exists()
    if joined or draft.site not in (None, case.site_id):
        message = _(
            "The site was merged with another meanwhile, and the visit would go to case no. %(id)s. "
            "Check in that case that it is the same place, and send it anyway."
        )
        yield Problem(message % {"id": case.pk}, code=f"merged:{case.pk}:{case.site_id}")
    elif not listed and case.pk == draft.case:
        message = _("This case is no longer on your list. If your visit should still count, send it anyway.")
        yield Problem(message, code="reassigned")


def _site_changed(draft: Draft, case: Case) -> Iterator[Problem]:
    version, has_site = site_version(case.site), any(each.part == "site" for each in draft.entries)
    if has_site and case.site_id == draft.site and draft.site_version not in ("", version):
        message = _(
            "The site's name, address or position was changed online meanwhile. "
            "Remove the draft's “Site” to keep that change, or send it anyway to replace it."
        )
        yield Problem(message, code=f"site:{version}")


def _joining(draft: Draft, begun: Inspection) -> Iterator[Problem]:
    """Yield the problem, if any, with adding the draft to an inspection that was begun online.

    A draft may continue a visit that lost its signal. It may not bring a new adjustment, since the readings already
    taken belong to the old one.
    """
    has_points = begun.points.exists()
    if has_points and any(each.part == "instruments" for each in draft.entries):
        message = _(
            "You have an open inspection of this case, with points. Conclude or discard it online, and send again. "
            "If this is the same visit, remove the draft's “Instruments and adjustment” instead."
        )
        yield Problem(message)
    elif has_points or begun.meter_id or begun.precipitation or begun.method or begun.checked_at:
        message = _(
            "You began an inspection of this case online. If this is the same visit, send it anyway: "
            "the draft's points are added, and its steps replace those. Otherwise discard that one first."
        )
        yield Problem(message, code=f"begun:{begun.pk}")
