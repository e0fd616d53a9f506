"""Records a service at the door, with its proof: a signature, or a refusal before two witnesses.

`static/js/door/checks.js` makes the same checks with no signal, while the people are still there.
"""

import re
import unicodedata
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit.models import Entry
from noiseapp.base.core import canonical
from noiseapp.base.core.localtime import stamp
from noiseapp.base.core.records import reference
from noiseapp.base.forms.fields import CLOCK_SLACK
from noiseapp.cases.models import Case
from noiseapp.cases.selectors import with_joined
from noiseapp.documents.reports.models import Copy
from noiseapp.documents.reports.shapes import person
from noiseapp.enforcement.notices import history, services, signatures
from noiseapp.enforcement.notices.models import Notice, Proof, Step
from noiseapp.enforcement.notices.shapes import ProofFacts, Witness

_PARTICLES = ("de", "da", "do", "das", "dos")
#: The screen is given these words too. None says who complained, since the recipient may be looking.
FAULTS = {
    "receiver": _("Type the name of the person who receives it."),
    "signature": _("Sign in the box. A dot is not enough."),
    "witness": _("Type the witness's full name."),
    "document": _("Type the number of the witness's identity document or staff registration."),
    "party": _("Neither the inspector nor the recipient can be a witness. Ask someone else."),
    "twice": _("The two witnesses must be different people."),
}


@transaction.atomic
def serve(case: Case, *, notice: int, at: datetime, how: str, by: User, **answers: Any) -> Proof:
    """Record that one of a case's notices was served at that moment. `answers` are the rest of the door's form.

    The phone may deliver this long afterwards. So a notice that was suspended since is still recorded as served, and
    one that is still being signed is too, as its content is already frozen. The same proof sent twice is kept once.
    """
    if not by.may(May.INSPECT):
        raise ValidationError(_("Only an inspector can serve a notice at the door."))
    if not Notice.objects.filter(pk=notice, case__in=with_joined(case)).exists():
        raise ValidationError(_("This case has no such notice. Record the service on the notice's page."))
    locked = services.lock(notice)
    text = canonical.text(_facts(locked, at, how, by, answers))
    if same := locked.proofs.filter(text=text).first():
        return same
    if locked.suspended_at is None or locked.suspended_at <= at:
        services.require_in_force(locked)
    services.require_unserved(locked)
    issued_at = locked.document.issued_at
    if not issued_at - CLOCK_SLACK <= at <= timezone.now() + CLOCK_SLACK:
        raise ValidationError({"at": _("Give a day between the notice's issue and today.")})
    proof = locked.proofs.create(text=text, recorded_by=by)
    day = timezone.localdate(min(max(at, issued_at), timezone.now()))
    services.mark_served(locked, how=how, on=day, by=by, proof=proof.sha256)
    return proof


def is_intact(proof: Proof) -> bool:
    """Return whether a proof still has the hash that the audit trail recorded."""
    served = Entry.objects.filter(subject=reference(proof.notice), action=history.topic(Step.What.SERVED))
    return served.filter(details__contains=proof.sha256).exists()


def parties(notice: Notice, inspector: User) -> list[str]:
    """Return the names of those who cannot witness a refusal."""
    return [notice.recipient, inspector.name, notice.document.issued_by.name]


def _facts(notice: Notice, at: datetime, how: str, by: User, answers: dict[str, Any]) -> ProofFacts:
    """Return what the proof says, or refuse the answers by field. Those of the other way of service are dropped."""
    strokes: signatures.Strokes = []
    witnesses: list[Witness] = []
    faults = {}
    if how == Notice.Service.REFUSED:
        witnesses = [{"name": answers[f"witness_{n}"], "document": answers[f"document_{n}"]} for n in (1, 2)]
        faults = _faults_of(witnesses, [answers["receiver"], *parties(notice, by)])
    else:
        strokes = [] if answers["cannot_sign"] else answers["signature"]
        if not _name_key(answers["receiver"]):
            faults["receiver"] = "receiver"
        if not (answers["cannot_sign"] or signatures.is_signature(strokes)):
            faults["signature"] = "signature"
    if faults:
        raise ValidationError({field: FAULTS[fault] for field, fault in faults.items()})
    return {
        "notice": notice.number,
        "copy_sha256": canonical.digest(notice.document.copies.get(audience=Copy.Audience.FULL).text),
        "at": stamp(at),
        "how": str(how),
        "inspector": person(by),
        "receiver": answers["receiver"],
        "role": answers["role"],
        "strokes": strokes,
        "witnesses": witnesses,
    }


def _faults_of(witnesses: list[Witness], barred: list[str]) -> dict[str, str]:
    """Return the key in `FAULTS` of what is wrong with each of the witnesses' fields."""
    faults = {}
    names = [_name_key(each["name"]) for each in witnesses]
    numbers = [re.sub(r"[^0-9]", "", each["document"]) for each in witnesses]
    for place, (name, number) in enumerate(zip(names, numbers, strict=True)):
        if len(name) < 2:
            faults[f"witness_{place + 1}"] = "witness"
        elif name in map(_name_key, barred):
            faults[f"witness_{place + 1}"] = "party"
        elif name in names[:place]:
            faults[f"witness_{place + 1}"] = "twice"
        if not number:
            faults[f"document_{place + 1}"] = "document"
        elif number in numbers[:place]:
            faults[f"document_{place + 1}"] = "twice"
    return faults


def _name_key(name: str) -> list[str]:
    """Return a name's words without accents, case, initials or particles, so that two spellings of it are equal."""
    letters = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    return [each for each in re.findall(r"[^\W\d_]{2,}", letters.lower()) if each not in _PARTICLES]
