"""Moves some of a case's complaints to another site's case, and back. Sites are locked before their cases."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from complaints import services as complaints
from complaints.models import Complaint, Update
from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.core.records import save_record
from noiseapp.base.jobs import outbox
from noiseapp.cases import deadlines, erasure, events, merging, services as cases
from noiseapp.cases.models import Case, Filing, Split
from noiseapp.lib import addresses
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import Site


@transaction.atomic
def split(case: Case, chosen: Sequence[Complaint], to: Site | None, *, by: User) -> Split:
    """Move the chosen complaints to the open case of the site `to`, and return the record of the move.

    If `to` is None, they get a new site, in the words of the oldest of them.
    """
    home = sites.lock(case.site_id) if to is None else merging.lock_both(case.site_id, to.current.pk)[0]
    case = cases.lock(case.pk)
    filings = list(case.filings.filter(complaint__in=chosen).select_related("complaint").order_by("complaint"))
    if not filings or len(filings) != len(chosen):
        raise ValidationError(_("Some of these complaints are no longer in this case. Open it again."))
    if to is None:
        to = _new_site(case, [each.complaint for each in filings])
    elif (to := to.current) == home:
        raise ValidationError(_("They are in this site's case already. Choose another site."))
    present = cases.open_case_of(to.pk)
    # A new case counts as opened by the complaints and not by staff, so it ends if they are withdrawn.
    target = present or cases.open_case(to, by=None)
    record = Split.objects.create(
        source=case, target=target, source_was=case.status, target_was=present.status if present else ""
    )
    record.filings.set(filings)
    if present is None and case.status != Case.Status.CLOSED:
        # Their wait did not begin today.
        waiting = max(case.waiting_since, min(each.complaint.received_at for each in filings))
        save_record(target, {"opened_at": waiting, "priority": case.priority})
    _refile(filings, case, target)
    home.distinct_from.add(to)
    audit.record("case.split", case, by=by, to=target.pk, split=record.pk, count=len(filings))
    return record


def _new_site(case: Case, chosen: list[Complaint]) -> Site:
    """Create an unconfirmed site with the name and address in the first chosen complaint that has one."""
    if not case.site.confirmed and len(chosen) == case.filings.count():
        raise ValidationError(_("Leave at least one complaint in this case, or choose a site for them."))
    if (first := next((each for each in chosen if each.address), None)) is None:
        raise ValidationError(_("These complaints were erased, and have no address. Choose a site for them."))
    words = {"name": first.place_name, "address": first.address, "neighbourhood": first.neighbourhood}
    return Site.objects.create(**words, address_key=addresses.key(first.address))


def _refile(filings: list[Filing], left: Case, home: Case) -> None:
    """Move the complaints, and notify their residents of the move and then of their new case's status."""
    cases.refile(Filing.objects.filter(pk__in=[each.pk for each in filings]), home)
    outbox.publish(events.SPLIT, case=left.pk, to=home.pk)
    moved = [each.complaint for each in filings]
    complaints.post_update(moved, Update.Kind.MOVED)
    if home.status == Case.Status.CLOSED:
        complaints.post_update(moved, Update.Kind.CLOSED, ending=home.ending)
    elif left.status == Case.Status.CLOSED:
        complaints.post_update(moved, Update.Kind.REOPENED)
    if home.status == Case.Status.INSPECTING:
        complaints.post_update(moved, Update.Kind.INSPECTING)
    elif home.status == Case.Status.REPORTED and left.status != Case.Status.REPORTED:
        cases.requeue(home)
    for case in (left, home):
        erasure.reword_site(sites.lock(case.site_id))


@transaction.atomic
def undo(record: Split, *, by: User) -> Case:
    """Move the complaints back, and return the case that has them again. A second call changes nothing."""
    source = Case.objects.get(pk=record.source_id)
    while source.joined_to:
        source = source.joined_to
    merging.lock_both(source.site_id, Case.objects.get(pk=record.target_id).site_id)
    source, target = cases.lock(source.pk), cases.lock(record.target_id)
    record = Split.objects.get(pk=record.pk)
    if record.undone_at:
        return source
    filings = list(record.filings.select_related("complaint"))
    if source == target or any(each.case_id != target.pk for each in filings):
        raise ValidationError(_("These complaints have been moved again since. Undo that first."))
    if target.status == Case.Status.INSPECTING and record.target_was != Case.Status.INSPECTING:
        raise ValidationError(_("An inspection is under way. Conclude it or discard it first."))
    if source.ending == Case.Ending.JOINED:  # it ended for being empty, and cannot be reopened
        source = cases.open_case(source.site, by=None)
    was = source.status
    _refile(filings, target, source)
    if was == record.source_was != source.status:
        cases.undo_requeue(source)
    _restore_target(record, target, source, by)
    save_record(record, {"undone_at": timezone.now()})
    audit.record("case.unsplit", record.source, by=by, to=target.pk, split=record.pk, count=len(filings))
    return source


def _restore_target(record: Split, target: Case, source: Case, by: User) -> None:
    """Take back what the move did to the target case, unless that case has had complaints or visits of its own."""
    if target.status != Case.Status.WAITING or target.complaints.filter(received_at__gt=record.at).exists():
        return
    if record.target_was == Case.Status.REPORTED and not target.inspections.filter(started_at__gt=record.at).exists():
        cases.undo_requeue(target)
    elif not record.target_was and Case.objects.filter(deadlines.unvisited(), pk=target.pk, filings=None).exists():
        site = target.site
        if site.confirmed or site.cases.count() > 1:
            cases.close(target, Case.Ending.JOINED, by=by)
        else:
            save_record(site, {"merged_into": source.site})
            target.site = source.site
            merging.end_as_joined(target, source, by)
