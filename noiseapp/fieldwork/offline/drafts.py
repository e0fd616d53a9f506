"""The draft of a visit that a phone sends, and the problems for which a draft is refused.

Phones store drafts, so a change needs a new `format`, and every older format must still be read. Format 1 is a whole
visit, sent once. Format 2 is sent many times under one id, each time with the entries that were confirmed since.
"""

import hashlib
import json
from datetime import datetime
from typing import Annotated, Literal, NamedTuple, Self
from uuid import UUID

from django.core.exceptions import ValidationError
from pydantic import BaseModel, Field, model_validator

from noiseapp.fieldwork.inspections.forms.visit import InstrumentsForm
from noiseapp.fieldwork.inspections.models import Sound
from noiseapp.registers.sites.models import Site

Id = Annotated[int, Field(ge=1, lt=2**63)]


def digest_of(*values: object) -> str:
    """Return a short hash of some values."""
    return hashlib.sha256(json.dumps(values, sort_keys=True, default=str).encode()).hexdigest()[:16]


def site_version(site: Site) -> str:
    """Return a hash of the site's fields that a draft would replace, to detect a change made online.

    An unconfirmed site's fields are a resident's words, so they are left out of the hash.
    """
    return digest_of(*((site.name, site.address, site.neighbourhood, site.position) if site.confirmed else ()))


class Entry(BaseModel):
    """One form, as it was typed. Its files travel beside the draft, as `key/field`."""

    key: str = Field(pattern=r"^[\w-]{1,80}$")
    part: str
    #: The key of the point that it belongs to.
    parent: str = ""
    values: dict[str, str] = {}
    #: The phone's ids and names of its files, by field.
    files: dict[str, list[dict[str, str]]] = {}
    #: The version that was stored when the editing began. Empty for a new entry.
    base: str = ""
    removed: bool = False
    #: The phone's counter when this was confirmed. A request that the phone gave up on can arrive after a later one.
    turn: int = Field(0, ge=0, lt=2**53)

    @property
    def digest(self) -> str:
        """A hash of the whole entry but its turn, which tells a repeat from an edit."""
        return digest_of(self.model_dump(exclude={"turn"}))

    @property
    def sound(self) -> str:
        """The sound of a reading's entry, or an empty string."""
        return name if (name := self.part.partition("-")[0]) in Sound.values else ""


class Draft(BaseModel):
    """One visit as a phone recorded it, with an entry for each form."""

    format: Literal[1, 2]
    id: UUID
    owner: int
    #: None for a place that was found on patrol.
    case: Id | None
    #: The case's site when the visit was packed, or the known site that was chosen on patrol.
    site: Id | None = None
    site_version: str = ""
    #: The visit that the draft goes on with, if the phone knows of one.
    inspection: Id | None = None
    #: Whether the inspector chose to measure again, and not to go on with their open visit.
    new_series: bool = False
    entries: list[Entry] = Field(min_length=1, max_length=1000)
    #: The codes of the problems that the inspector has read and overruled.
    accepted: list[Annotated[str, Field(pattern=r"^[\w:-]{0,200}$")]] = Field([], max_length=1000)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.format == 1 and (self.case is None or any(each.removed for each in self.entries)):
            raise ValueError("format 1 has neither patrols nor removals")
        if len({each.key for each in self.entries}) != len(self.entries):
            raise ValueError("two entries have one key")
        return self

    @property
    def is_quiet(self) -> bool:
        """Whether the draft only says that nothing was heard."""
        return all(each.part == "quiet" for each in self.entries)

    @property
    def adjusted_at(self) -> datetime | None:
        """The time of the meter's adjustment, or None if it is missing or invalid.

        An invalid time is reported later, when its form is checked.
        """
        typed = next((each.values.get("adjusted_at") for each in self.entries if each.part == "instruments"), None)
        try:
            moment: datetime = InstrumentsForm.base_fields["adjusted_at"].clean(typed)
        except ValidationError:
            return None
        return moment

    @property
    def digest(self) -> str:
        """A hash of the entries, which tells a repeated draft from an edited one."""
        entries = [[each.key, each.part, each.parent, each.values, each.files] for each in self.entries]
        return hashlib.sha256(json.dumps(entries, sort_keys=True).encode()).hexdigest()

    def refuse_unless_accepted(self, *problems: "Problem") -> None:
        """Raise `RefusedError` with those of the problems that the inspector has not overruled."""
        if standing := [each for each in problems if not (each.code and each.code in self.accepted)]:
            raise RefusedError(*standing)


class Problem(NamedTuple):
    """Why a draft was refused, and how to fix it. The inspector can overrule a problem that has a `code`."""

    message: str
    entry: str = ""
    field: str = ""
    label: str = ""
    code: str = ""


class RefusedError(Exception):
    """A draft or one of its entries was refused, and nothing of it is saved."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = problems
