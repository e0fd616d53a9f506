"""Takes a notice from its service, through pleas and their decisions, to its reduction or cancellation."""

from copy import copy
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.core.localtime import midnight
from noiseapp.base.core.records import save_record
from noiseapp.base.mail import services as mail
from noiseapp.enforcement.notices import deadlines, history, notifications, reviews, selectors
from noiseapp.enforcement.notices.models import Notice, Outcome, Plea, Step

State, What = Notice.State, Step.What


def change(notice: Notice, facts: dict[str, Any]) -> None:
    """Save changes to a locked notice, and update what follows: its deadlines, and the penalties that rest on it."""
    was = copy(notice)
    save_record(notice, facts)
    if moved := deadlines.moved(notice, deadlines.Office()):
        save_record(notice, moved)
    reviews.update_dependents(notice, was=was)


def lock(notice_id: int) -> Notice:
    """Lock and return a notice, in the caller's transaction.

    If its report gives a new ground for suspension, the notice is suspended now, without waiting for the job.
    """
    notice = Notice.objects.select_for_update().get(pk=notice_id)
    if grounds := notice.new_doubts():
        for each in grounds:
            notice.suspensions.create(cause=each.cause, key=each.key)
        if notice.suspended_at is None:
            change(notice, {"suspended_at": timezone.now()})
            history.record(notice, What.SUSPENDED, by=None, causes=[each.cause.value for each in grounds])
            notifications.notify_recipient(notice)
            notifications.notify_residents(notice, enforced=False)
    return notice


def current(notice: Notice) -> Notice:
    """Return a notice to show, suspending it first if that is due. Only then is it locked."""
    if not notice.new_doubts():
        return notice
    with transaction.atomic():
        return lock(notice.pk)


@transaction.atomic
def reschedule(notice_id: int, *, shorten: bool) -> None:
    """Count a notice's deadlines by the present calendar, and notify the recipient if a running one comes forward."""
    notice = lock(notice_id)
    if moved := deadlines.moved(notice, deadlines.Office(), shorten=shorten):
        shown = dict(notice.running_deadlines)
        change(notice, moved)
        history.record(notice, What.RESCHEDULED, by=None, **{name: str(due) for name, due in moved.items()})
        if any(due < shown.get(name, due) for name, due in notice.running_deadlines):
            notifications.notify_recipient(notice)


def require_in_force(notice: Notice) -> None:
    if notice.is_cancelled:
        raise ValidationError(_("This notice has been cancelled."))
    if notice.suspended_at:
        raise ValidationError(_("This notice is suspended. A supervisor must first confirm it or cancel it."))


def require_unserved(notice: Notice) -> None:
    if notice.served_on:
        raise ValidationError(_("Its service is already recorded. If that record is wrong, undo it first."))


@transaction.atomic
def serve(notice: Notice, *, how: str, on: date, proof: str = "", by: User) -> Notice:
    """Record a notice's service, which starts its deadlines even if a defence came first.

    The same service sent twice is recorded once.
    """
    notice = lock(notice.pk)
    if (notice.served_on, notice.served_how) == (on, how):
        return notice
    require_in_force(notice)
    require_unserved(notice)
    if notice.document.signed_at is None:
        raise ValidationError(_("This notice is still being signed. Wait for it."))
    if not timezone.localdate(notice.document.issued_at) <= on <= timezone.localdate():
        raise ValidationError({"on": _("Give a day between the notice's issue and today.")})
    if how != Notice.Service.IN_PERSON and not proof.strip():
        raise ValidationError({"proof": _("Name the witnesses, the tracking number or the gazette's edition.")})
    mark_served(notice, how=how, on=on, note=proof, by=by)
    return notice


def mark_served(notice: Notice, *, how: str, on: date, note: str = "", by: User, **details: object) -> None:
    """Save a service that has been checked, with `details` for the audit trail. The caller holds the lock."""
    state = State.SERVED if notice.state == State.ISSUED else notice.state
    change(notice, {"state": state, "served_on": on, "served_how": how, "service_proof": note})
    history.record(notice, What.SERVED, by=by, note=note, how=str(how), on=str(on), **details)
    if not notice.is_penalty:
        given = {"visited_on": on, "given_by": notice.document.issued_by, "note": notice.number}
        notice.site.guidance_visits.create(**given, recorded_by=by)
    if notice.suspended_at is None:
        notifications.notify_residents(notice, enforced=True)


def _take_back(notice: Notice) -> None:
    """Undo what serving a notice brought about: its guidance visit, and the residents' update."""
    notice.site.guidance_visits.filter(note=notice.number).delete()
    if notice.suspended_at is None:
        notifications.notify_residents(notice, enforced=False)


@transaction.atomic
def undo_service(notice: Notice, reason: str, *, by: User) -> None:
    """Remove the record of service. That is allowed after a plea too, since a wrong day may be what made it late."""
    notice = lock(notice.pk)
    if notice.served_on is None:
        return
    if notice.is_cancelled:
        require_in_force(notice)
    _take_back(notice)
    state = State.ISSUED if notice.state == State.SERVED else notice.state
    change(notice, {"state": state, "served_on": None, "served_how": "", "service_proof": ""})
    notice.proofs.filter(undone_at=None).update(undone_at=timezone.now())
    history.record(notice, What.UNSERVED, by=by, note=reason)


@transaction.atomic
def take_plea(notice: Notice, plea: str, on: date, *, by: User | None = None) -> Notice:
    """Record that a plea was filed. Nothing falls due while a timely one is pending, and a late one stops nothing."""
    notice = lock(notice.pk)
    if plea != selectors.next_plea(notice):
        raise ValidationError(_("This notice takes no such plea now. Open it again."))
    if plea == Plea.DEFENCE:
        change(notice, {"state": State.CONTESTED, "defence_filed_on": on})
    else:
        change(notice, {"state": State.APPEALED, "appeal_filed_on": on})
    history.record(notice, What.HELD if notice.is_held else What.LATE_PLEA, by=by, plea=str(plea))
    return notice


@transaction.atomic
def apply_decision(notice: Notice, outcome: str, on: date, *, amount: Decimal | None = None, by: User) -> Notice:
    """Apply the decision on the pending plea.

    A suspended notice can only be cancelled. No deadline starts until the decision is made known.
    """
    notice = lock(notice.pk)
    if notice.state not in (State.CONTESTED, State.APPEALED):
        raise ValidationError(_("This notice has no pending defence or appeal."))
    if outcome == Outcome.CANCELLED:
        # The decision has an e-mail of its own, where one can be sent.
        save_record(notice, {"must_tell": not (notice.recipient_email and mail.configured())})
        return cancel_locked(notice, by=by)
    require_in_force(notice)
    if notice.state == State.CONTESTED:
        change(notice, {"state": State.DECIDED})
    else:
        change(notice, {"state": State.FINAL, "appeal_decided_at": min(timezone.now(), midnight(on + timedelta(1)))})
    if outcome == Outcome.REDUCED:
        notice.amount_as_told = notice.amount
        reduce(notice, amount, by=by)
    else:
        history.record(notice, What.UPHELD, by=by)
    return notice


@transaction.atomic
def decision_made_known(notice: Notice, on: date, *, by: User | None = None) -> Notice:
    """Start the deadlines to appeal and to pay, as a decision was made known. Only the first call for each counts."""
    notice = lock(notice.pk)
    field = {State.DECIDED.value: "defence_told_on", State.FINAL.value: "appeal_told_on"}.get(notice.state)
    if field and getattr(notice, field) is None:
        change(notice, {field: on, "amount_as_told": None})
        history.record(notice, What.TOLD, by=by, on=str(on))
    return notice


def reduce(notice: Notice, amount: Decimal | None, *, by: User) -> None:
    """Lower a notice's fine. The caller holds the lock."""
    if amount is None or notice.amount is None or not 0 < amount < notice.amount:
        raise ValidationError({"amount": _("Give an amount over zero and under the present fine.")})
    save_record(notice, {"amount": amount})
    history.record(notice, What.REDUCED, by=by, amount=str(amount))


def cancel_locked(notice: Notice, *, by: User, reason: str = "") -> Notice:
    """Cancel a notice, and end its suspensions and its review. The caller holds the lock."""
    now = timezone.now()
    _take_back(notice)
    notice.suspensions.filter(ended_at=None).update(ended_at=now)
    ended = {"state": State.CANCELLED, "cancelled_at": now, "suspended_at": None, "recount": False}
    change(notice, ended | {"amount_as_told": None})
    history.record(notice, What.CANCELLED, by=by, note=reason)
    return notice
