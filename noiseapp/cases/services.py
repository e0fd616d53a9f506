"""Opens, assigns, closes and reopens cases, and posts each change to the residents who complained."""

from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Model, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from complaints import services as complaints
from complaints.models import Complaint, Update
from noiseapp.base.accounts.models import ApiKey, User
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.base.core.records import save_record
from noiseapp.base.jobs import outbox
from noiseapp.cases import deadlines, events, routing, selectors
from noiseapp.cases.models import Case, Filing
from noiseapp.documents.assessments.models import Verdict
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import NO_ADDRESS, Site


@transaction.atomic
def receive_complaint(nonce: str, **answers: Any) -> str:
    """Record a complaint, file it in its site's open case, and return the secret of its private link."""
    token = complaints.link_token(nonce, answers)
    if complaint := complaints.submit(token, **answers):
        file(complaint)
    return token


def file(complaint: Complaint) -> Case:
    """File a new complaint in its site's open case, making the site and the case if need be.

    Call it in the transaction that numbered the complaint. The counter is then locked, so two neighbours who complain
    at once find the same site.
    """
    place = complaint.address, complaint.neighbourhood, complaint.place_name
    if (site := routing.site_at(*place, complaint.kind)) is None:
        case = _new_case(sites.add_unconfirmed(*place), by=None)  # nobody else sees it yet, so it needs no lock
    else:
        case = _case_to_join(site, complaint)
        if case.status != Case.Status.REPORTED:
            case.updated_at = timezone.now()  # `touch` would have each of its complaints checked
            Case.objects.filter(pk=case.pk).update(updated_at=case.updated_at)
    Filing.objects.create(case=case, complaint=complaint)
    if case.status == Case.Status.REPORTED:
        requeue(case)
    if case.status == Case.Status.INSPECTING:
        complaints.post_update([complaint], Update.Kind.INSPECTING)
    return case


def _case_to_join(site: Site, complaint: Complaint) -> Case:
    """Return the site's open case, locked, and open one if it has none.

    Every other complaint waits meanwhile, so the site is locked only where it matters. That is to open a case, and for
    a complaint with no position yet, which must not miss one that staff are saving.
    """
    placed = complaint.pin or (site.confirmed and site.position)
    if placed and (case := _open_at(site.pk)):
        case.site = site
        return case
    return _open_case(site, by=None)


def refile(filings: QuerySet[Filing], to: Case) -> None:
    """Move complaints to another case. Move them in no other way, as this stamps them and both cases as changed."""
    moved = list(filings.values_list("complaint", "case"))
    filings.update(case=to)
    Complaint.objects.filter(pk__in=[complaint for complaint, _case in moved]).update()
    Case.objects.filter(pk__in={to.pk, *(case for _complaint, case in moved)}).update()


def open_case_of(site_id: int) -> Case | None:
    """Return a site's open case, if it has one. Both are locked, so that the site cannot get two open cases."""
    sites.lock(site_id)
    return _open_at(site_id)


def _open_at(site_id: int) -> Case | None:
    return next(iter(locked().filter(~Q(status=Case.Status.CLOSED), site=site_id)), None)


@transaction.atomic
def open_case(site: Site, *, by: Model | None) -> Case:
    """Return the site's open case, which is created if it has none. A merged site leads to the kept one."""
    return _open_case(site, by=by)


def _open_case(site: Site, *, by: Model | None) -> Case:
    while (site := sites.lock(site.pk)).merged_into:
        site = site.merged_into
    case = _open_at(site.pk) or _new_case(site, by=by)
    case.site = site
    return case


def _new_case(site: Site, *, by: Model | None) -> Case:
    case = Case.objects.create(site=site)
    audit.record("case.opened", case, by=by)
    outbox.publish(events.OPENED, case=case.pk)
    return case


def locked() -> QuerySet[Case]:
    """Return a queryset that locks the cases that it reads, but not their keys.

    A commit checks the foreign keys of the rows that it wrote. With the keys locked, it would take its lock on a case
    last, out of order.
    """
    return Case.objects.select_for_update(no_key=True)


def lock(case_id: int) -> Case:
    return locked().get(pk=case_id)


@transaction.atomic
def assign(case: Case, to: User | None, *, by: User | ApiKey) -> None:
    """Give a case to an inspector, or to nobody. A key that acts as no person dispatches as a clerk does."""
    case = lock(case.pk)
    if case.assignee == to:
        return
    if case.status == Case.Status.CLOSED:
        raise ValidationError(_("This case is closed. Reopen it first."))
    if to and not to.may(May.INSPECT):
        raise ValidationError(_("%(name)s is not an active inspector. Choose another person.") % {"name": to})
    held = case.assignee if case.assignee and case.assignee.may(May.INSPECT) else None
    if isinstance(by, User) and not selectors.dispatches(by) and {held, to} != {None, by}:
        raise ValidationError(_("Only a clerk or a supervisor can change another inspector's cases."))
    events.change(case, {"assignee": to})
    audit.record("case.assigned", case, by=by, to=to.pk if to else None)


def _notify_residents(case: Case, kind: Update.Kind, **details: str) -> None:
    complaints.post_update(case.complaints.all(), kind, **details)


def begin_inspection(case: Case) -> None:
    """Mark a case as being inspected, and notify its residents. The caller holds the case's lock."""
    if case.status == Case.Status.CLOSED:
        raise ValidationError(_("This case is closed. Reopen it first."))
    if case.status != Case.Status.INSPECTING:
        events.change(case, {"status": Case.Status.INSPECTING})
        _notify_residents(case, Update.Kind.INSPECTING)
    else:
        case.touch()


def record_report(case: Case, number: str, verdict: str) -> None:
    """Save a report's verdict on its case, and notify the residents. The caller holds the case's lock."""
    save_record(case, {"verdict": verdict})
    _notify_residents(case, Update.Kind.REPORTED, number=number, verdict=verdict)


def end_inspection(case: Case, *, reported: bool) -> None:
    """Set a case's status after an inspection. The caller holds the case's lock.

    A visit that decided nothing puts the case back in the queue. One that decided ends the assignment.
    """
    decided = case.verdict not in ("", Verdict.INCONCLUSIVE, Verdict.INVALID)
    if reported and decided:
        events.change(case, {"status": Case.Status.REPORTED, "assignee": None})
    elif case.status == Case.Status.REPORTED or (decided and deadlines.is_met(case)):
        requeue(case)  # its report is no longer in force, or a further visit was discarded
    else:
        events.change(case, {"status": Case.Status.WAITING})
        _end_if_nowhere(case)


#: The reasons for closing that staff may give. The others come about by themselves.
CHOSEN_ENDINGS = [each for each in Case.Ending.choices if each[0] not in (Case.Ending.JOINED, Case.Ending.WITHDRAWN)]


@transaction.atomic
def close(case: Case, ending: str, *, by: Model | None) -> None:
    case = lock(case.pk)
    if case.status == Case.Status.INSPECTING:
        raise ValidationError(_("An inspection is under way. Conclude it or discard it first."))
    if case.status != Case.Status.CLOSED:
        events.change(case, {"status": Case.Status.CLOSED, "ending": ending, "closed_at": timezone.now()})
        _notify_residents(case, Update.Kind.CLOSED, ending=ending)
        audit.record("case.closed", case, by=by, ending=ending)


def _is_nowhere(case: Case) -> bool:
    """Return whether erasure has left a case no address and no pin, so that nobody could go there."""
    unaddressed = Site.with_merged.filter(pk=case.site_id, confirmed=False, address=NO_ADDRESS)
    return unaddressed.exists() and not case.complaints.filter(lat__isnull=False).exists()


@transaction.atomic
def end_if_nowhere(site_id: int) -> None:
    """Close a site's waiting case if erasure has left it no place to visit."""
    if case := open_case_of(site_id):
        _end_if_nowhere(case)


def _end_if_nowhere(case: Case) -> None:
    """Close a waiting case that has no place left.

    It ends as if withdrawn, so that no list of Open311 shows the day of the erasure.
    """
    if case.status == Case.Status.WAITING and _is_nowhere(case):
        case.complaints.filter(erased_at__isnull=False, withdrawn_at=None).update(withdrawn_at=timezone.now())
        close(case, Case.Ending.WITHDRAWN, by=None)


_OPEN_AGAIN = {"status": Case.Status.WAITING, "ending": "", "closed_at": None}


def requeue(case: Case, since: datetime | None = None) -> None:
    """Put a closed or decided case back in the queue, as reopened and with a new deadline.

    A day set by hand stays if it still holds. The caller holds the case's lock.
    """
    spent = {} if deadlines.set_day_holds(case) else {"due_on": None, "due_set_at": None}
    events.change(case, {**_OPEN_AGAIN, **spent, "reopened_at": max(since or timezone.now(), case.opened_at)})


def undo_requeue(case: Case) -> None:
    """Take out of the queue a decided case that a merge or a move put there, leaving no trace of a reopening."""
    events.change(case, {"status": Case.Status.REPORTED, "reopened_at": None})


@transaction.atomic
def reopen(case: Case, *, by: Model | None, closed_by_mistake: bool = False) -> None:
    """Reopen a closed case. One that was `closed_by_mistake` goes on as it was, with the deadline that it had."""
    case.refresh_from_db(fields=["site"])
    present = open_case_of(case.site_id)
    if present == case:
        return
    case = lock(case.pk)
    if case.ending == Case.Ending.JOINED:
        raise ValidationError(_("This case's complaints went to another case. Use that one, or undo the merge."))
    if present:
        raise ValidationError(_("This site already has an open case, no. %(id)s. Use that one.") % {"id": present.pk})
    if _is_nowhere(case):
        raise ValidationError(_("This place's address was erased. Edit the site and give it one first."))
    if closed_by_mistake:
        events.change(case, _OPEN_AGAIN)
    else:
        requeue(case)
    _notify_residents(case, Update.Kind.REOPENED)
    audit.record("case.reopened", case, by=by)
