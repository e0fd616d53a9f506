"""Signed tickets, which let a phone deliver one inspector's drafts of one case with no login, and do nothing else."""

from datetime import timedelta
from typing import NamedTuple

from django.core import signing
from django.utils.crypto import constant_time_compare, salted_hmac

from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May

LIFE = timedelta(days=30)
_SALT = "noiseapp.offline.ticket"


class Ticket(NamedTuple):
    inspector: User
    #: None on patrol, where the visit opens its own case.
    case_id: int | None


def _seal(user: User) -> str:
    """Return a hash that changes with the user's password, and whenever the account's sessions are ended."""
    return salted_hmac(_SALT, user.credential, algorithm="sha256").hexdigest()[:32]


def issue(user: User, case_id: int | None) -> str:
    """Return a signed ticket for the inspector's drafts of the case, or of places found on patrol."""
    return signing.dumps([user.pk, case_id, _seal(user)], salt=_SALT)


def read(text: str) -> Ticket | None:
    """Return the ticket's inspector and case, or None if the ticket is not valid.

    A ticket is invalid if it is forged or expired, or if its inspector has a new password or may no longer inspect.
    """
    try:
        user_id, case_id, seal = signing.loads(text, salt=_SALT, max_age=LIFE)
    except signing.BadSignature:
        return None
    user = User.objects.filter(pk=user_id).first()
    if user and user.may(May.INSPECT) and constant_time_compare(seal, _seal(user)):
        return Ticket(user, case_id)
    return None
