"""Keeps what points to a complainant out of a site's name and address, which every public copy prints."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from complaints import mentions
from complaints.models import Contact
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.lib import addresses
from noiseapp.lib.addresses.vocabulary import DISTRICTS
from noiseapp.registers.sites import natures
from noiseapp.registers.sites.bare_addresses import CONTACT
from noiseapp.registers.sites.models import Site

_PRINTED = ("name", "address", "neighbourhood")
#: Words that point to whoever complained, whoever that is. Minha Casa Minha Vida is a housing programme.
POINTING = re.compile(
    r"\b(?:reclamante|denunciante|complainant|moro|moramos|quem (?:reclamou|denunciou)|my (?:house|home|flat)"
    r"|minha (?:casa(?! minha vida)|janela|residencia)|meu (?:apartamento|apto|ap|predio|quarto|muro|vizinho))\b"
)
REFUSAL = _(
    "The public copy prints this, and it could point to a person. "
    "Take out people's names, telephones and e-mails, and any word about who complained."
)


def check(site: Site, values: Mapping[str, Any], *, by: User) -> None:
    """Refuse, by its field, each new text of a site that could give a complainant away.

    A refusal should not tell who complained. So any telephone or e-mail is refused, whoever's it is, and all refusals
    read alike. Names are compared only for a person who may see complainants, and a match is logged as a look at that
    complainant's contact. Call this outside any transaction that the refusal would undo, or the look goes with it.
    """
    texts = {name: values.get(name, "") for name in _PRINTED}
    new = {name: text for name, text in texts.items() if text and not (site.confirmed and text == getattr(site, name))}
    faulty = {
        name for name, text in new.items() if CONTACT.search(text) or POINTING.search(" ".join(addresses.plain(text)))
    }
    if site.pk and by.may(May.SEE_COMPLAINANT):
        contacts = Contact.objects.filter(complaint__filing__case__site=site).select_related("complaint")
        named = list(_named({name: text for name, text in new.items() if name not in faulty}, list(contacts)))
        audit.looked((contact.complaint for _field, contact in named), "contact", by=by)
        faulty |= {field for field, _contact in named}
    if faulty:
        raise ValidationError(dict.fromkeys(faulty, REFUSAL))


def _named(texts: dict[str, str], contacts: list[Contact]) -> Iterator[tuple[str, Contact]]:
    """Yield each field with each complainant that it names.

    Streets, neighbourhoods and businesses are named after people. So a street's name never counts, and a first name
    alone does not count in Vila Maria or Bar da Maria.
    """
    for field, text in texts.items():
        is_business = field == "name" and natures.named(text) not in (None, natures.Nature.HOME)
        reading = addresses.read(text) if field == "address" else addresses.Address()
        known = [reading.street, reading.neighbourhood if reading.neighbourhood.partition(" ")[0] in DISTRICTS else ""]
        names = names_in_full if is_business or field == "neighbourhood" else partial(mentions.find, others=known)
        yield from ((field, each) for each in contacts if names(text, [each]))


def names_in_full(text: str, contacts: Iterable[Contact]) -> bool:
    """Return whether a text gives one of these people away by more than a first name."""
    return any(len(mentions.name_parts(text[start:end])) > 1 for start, end in mentions.find(text, contacts))
