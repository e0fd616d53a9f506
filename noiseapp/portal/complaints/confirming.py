"""Asks the holder of a mailed link to show that they complained.

An e-mail address may be mistyped, so the link opens nothing until they have.
"""

import re
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from complaints import emails, identity
from complaints.models import Complaint, Contact, MailedLink
from noiseapp.base.accounts import rate_limits
from noiseapp.base.accounts.rate_limits import DAY, Limit
from noiseapp.base.forms.common import form_page
from noiseapp.lib import addresses
from noiseapp.portal.complaints.forms import ProofForm
from noiseapp.registers.sites.models import NO_ADDRESS

#: Tries at showing that a mailed link reached the complainant.
PROOFS = Limit("proofs", 10, DAY)
_DIGITS = re.compile(r"[0-9]+")


def _same_place(typed: str, given: str) -> bool:
    """Return whether a typed address is the one in the complaint.

    The street's first words may be left out or shortened, and so may whatever followed the number. A misspelling is
    not forgiven, because it would let one guess stand for many.
    """
    said, known = addresses.read(typed), addresses.read(given)
    if not (said.street and known.street):
        by_cep = bool(known.cep) and said.key == known.key
        return by_cep or (typed.casefold() == given.casefold() and given != NO_ADDRESS)
    ends_it = f" {known.street}".endswith(f" {said.street}") and any(
        len(word) > 2 and word.isalpha() for word in said.street.split()
    )
    alike = said.street == known.street or ends_it or addresses.abbreviate_alike(said.street, known.street)
    return alike and _figures(known) in ([], _figures(said))


def _figures(address: addresses.Address) -> list[str]:
    """Return the number without its letter. Where there is none, a kilometre or another figure stands for it."""
    if address.number and address.house is None:
        return address.number.split()
    return _DIGITS.findall(address.number) or _DIGITS.findall(address.unit)[:1]


def _proves(complaint: Complaint, proof: str, name: str) -> bool:
    """Return whether the holder gave the complaint's telephone, or its address and the complainant's name.

    Many know where a noise is, so the address is enough alone only if the complaint gave nothing but an e-mail.
    """
    contact = Contact.objects.filter(complaint=complaint).first() or Contact()
    knows_who = identity.gave_only_email(contact) or identity.has_name(contact, name)
    return identity.has_phone(contact, proof) or (knows_who and _same_place(proof, complaint.address))


def _confirm(link: MailedLink, proof: str, name: str) -> None:
    """Count a try, and then confirm the link or refuse the proof."""
    with transaction.atomic():  # locked, so that tries made at once are all counted
        complaint = Complaint.objects.select_for_update().get(pk=link.complaint_id)
        if not rate_limits.spend(PROOFS, complaint.pk):
            raise ValidationError(_("There were too many tries. Try again tomorrow, or use your first link."))
    if not _proves(complaint, proof, name):
        raise ValidationError(
            _("That is not what the complaint says. Type the telephone that you gave, or the address and your name.")
        )
    MailedLink.objects.filter(pk=link.pk).update(confirmed_at=timezone.now())


def ask(request: HttpRequest, token: str, link: MailedLink) -> HttpResponse:
    """Show the form that asks for proof, and open the private page once the proof is right."""

    def save(values: dict[str, Any]) -> HttpResponse:
        _confirm(link, values["proof"], values["name"])
        return redirect("portal:track", token)

    context = {"protocol": link.complaint.protocol, "stop": emails.stop_token(link.complaint)}
    return form_page(request, ProofForm, save, "portal/complaints/confirm.html", context)
