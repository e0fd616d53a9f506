"""Says how far a ticket reaches, since whoever holds the phone has it, with no login."""

from noiseapp.base.accounts import rate_limits
from noiseapp.cases.models import Case
from noiseapp.fieldwork.offline import tickets
from noiseapp.fieldwork.offline.drafts import Draft
from noiseapp.fieldwork.offline.models import Receipt

#: A site that names a complainant is refused, so each try tells something of who complained.
SITE_TRIES = rate_limits.Limit("sitewords", 8, tickets.LIFE)


def admits(ticket: tickets.Ticket, draft: Draft, *, logged_in: bool) -> bool:
    """Return whether a ticket may deliver a draft. If not, the phone asks for the case's, which takes a login."""
    if draft.owner != ticket.inspector.pk:
        return False
    arrived = Receipt.objects.filter(draft=draft.id, inspector=ticket.inspector, case__isnull=False)
    receipt = arrived.select_related("case__site").first()
    fits = _fits_patrol(draft, receipt) if ticket.case_id is None else _fits_case(draft, receipt, ticket.case_id)
    tries = sum(each.part == "site" for each in draft.entries) if draft.format == 2 and draft.case else 0
    return fits and (logged_in or not tries or rate_limits.spend(SITE_TRIES, draft.case, tries))


def _fits_patrol(draft: Draft, receipt: Receipt | None) -> bool:
    """The patrol's ticket begins a visit and goes on with that one. It changes no site but one that the visit made."""
    if receipt is None or draft.case is None:
        return draft.case is None and (receipt is None or receipt.on_patrol)
    assert receipt.case
    changes_known_site = receipt.made_site != receipt.case.site_id and any(e.part == "site" for e in draft.entries)
    return receipt.on_patrol and draft.case == receipt.case_id and not changes_known_site


def _fits_case(draft: Draft, receipt: Receipt | None, case_id: int) -> bool:
    """A visit may have moved to its site's newer case. A draft's id is no secret, as the browser's history has it."""
    if draft.case != case_id:
        return False
    if receipt is None or receipt.case_id == case_id or receipt.digest:
        return True
    assert receipt.case
    return bool(receipt.inspection_id) and receipt.case.site.current == Case.objects.get(pk=case_id).site.current
