"""The shapes of what a notice says, from the measurement that it cites to the working of its amount.

Decimals are stored as text. The members of a union are `closed`. Otherwise mypy merges them into the one with the
fewest keys, and leaves unchecked the code that follows a test for another key.
"""

from typing_extensions import TypedDict

from noiseapp.documents.reports.shapes import Address, CityFacts, FullContent, Person, PublicContent


class Empty(TypedDict, closed=True):
    """Stands for a part that a notice does not have."""


class Place(Address):
    cnpj: str


class CitedReport(TypedDict):
    report: str
    reported_at: str
    inspector: Person
    #: The citation of the city's rule, or empty under the standard's own limits.
    rule: str
    other_laws: list[str]


class BanMeasurement(CitedReport, closed=True):
    pass


class CurvesMeasurement(CitedReport, closed=True):
    nc_specific: int | None
    nc_residual: int | None


class LevelMeasurement(CitedReport, closed=True):
    level: float
    limit: float
    excess: float
    uncertainty: float


Measurement = LevelMeasurement | CurvesMeasurement | BanMeasurement | Empty


class BandFacts(TypedDict):
    above: str
    up_to: str | None
    basis: str
    over: str


class BaseSum(TypedDict):
    citation: str
    grade: str
    base: str
    #: None for a fixed sum.
    band: BandFacts | None


class Working(BaseSum):
    unit: str
    repeat_days: int | None
    multipliers: list[str]
    year: int
    unit_value: str
    #: The numbers of the earlier notices that count.
    repeats: list[str]
    multiplier: str
    closure_from: int | None
    amount: str


class Terms(TypedDict, closed=True):
    defence_days: int
    appeal_days: int
    payment_days: int
    working_days: bool
    desk: str
    how_to_pay: str


class Typed(TypedDict):
    """What the issuer typed. Only the recipient's copy has it."""

    recipient: str
    facts: str
    instructions: str
    override_reason: str
    waiver_reason: str


class PublicFacts(TypedDict):
    """What both copies say. A notice's assessment holds this and nothing more."""

    city: CityFacts
    inspector: Person
    site: Place
    kind: str
    ground: str
    ground_name: str
    offence_at: str
    measurement: Measurement
    # Both are empty where the schedule gives no penalty, and only guidance can be given.
    working: Working | Empty
    terms: Terms | Empty
    amount: str | None
    overridden: bool
    waiver: str


class Access(TypedDict):
    """How the recipient reaches the page on which to object."""

    code: str
    address: str
    link: str


class FullNotice(PublicFacts, FullContent):
    typed: Typed
    access: Access


class PublicNotice(PublicFacts, PublicContent):
    pass


class Witness(TypedDict):
    name: str
    document: str


class ProofFacts(TypedDict):
    """What was recorded at the door. Only staff read it, since a witness may be a complainant."""

    notice: str
    #: The SHA-256 of the content of the recipient's copy, which ties the signature to what was received.
    copy_sha256: str
    at: str
    how: str
    inspector: Person
    receiver: str
    role: str
    #: Each stroke's points, as `[x, y]`. It is empty after a refusal, and for someone who could not sign.
    strokes: list[list[list[int]]]
    witnesses: list[Witness]
