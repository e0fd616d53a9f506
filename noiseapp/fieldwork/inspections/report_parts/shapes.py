"""The shapes of an inspection's facts, and of the content of its report's original.

They are stored as JSON and signed, so a key never changes. A key that stored reports may lack is `NotRequired`.
Both copies state what is in a `Shared…` shape, so a fact that could identify a neighbour never belongs in one.
"""

from typing import NotRequired

from typing_extensions import TypedDict

from noiseapp.documents.assessments import shapes as results
from noiseapp.documents.assessments.shapes import Bands
from noiseapp.documents.reports.shapes import Address, CityFacts, FullContent, Person
from noiseapp.fieldwork.recordings.selectors import RecordingFacts
from noiseapp.lib.charts.street_plan.sheet import Sheet
from noiseapp.registers.instruments.facts import InstrumentFacts

#: Rows of an offset, a length and a level.
Trace = list[list[float]]


class SharedCut(TypedDict):
    """The part of a reading that an exclusion takes out, in seconds from the reading's start."""

    number: int | None
    offset: float
    span: float
    trace: Trace


class SharedReading(TypedDict):
    sound: str
    position: int
    start: str
    start_on_meter: str
    end: str
    span: float
    seconds: float
    laeq: float | None
    lafmax: float | None
    interval: float | None
    clock_offset: float
    trace: Trace
    has_spectrum: bool
    sha256: str
    spectrum_sha256: str
    excluded: list[SharedCut]
    #: Only in a report's content: the numbers of its files in the report's list.
    files: NotRequired[list[int]]


class ReadingFacts(SharedReading):
    id: int
    photo: str
    file: RecordingFacts | None


class SharedExclusion(TypedDict):
    number: int
    start: str
    end: str
    span: float
    highest: float | None


class ExclusionFacts(SharedExclusion):
    reason: str
    note: str


class SharedTone(TypedDict):
    frequency: float
    prominence: float
    start: str
    seconds: float


class ToneFacts(SharedTone):
    recording: RecordingFacts


class RuleFacts(TypedDict):
    name: str
    citation: str


class SharedPermit(TypedDict):
    number: str
    citation: str


class ProtectedPlace(TypedDict):
    name: str
    metres: int


class LawFacts(TypedDict):
    rule: RuleFacts | None
    buffer: RuleFacts | None
    permit: SharedPermit | None
    receiver: ProtectedPlace | None


class SharedImpulse(TypedDict):
    lafmax: float
    laeq: float | None
    seconds: float | None


class TrackFacts(TypedDict):
    id: int
    name: str


class SharedPoint(TypedDict):
    label: str
    place_label: str
    indoors: bool
    by_nc_curves: bool
    area_type: str
    crosses_boundary: bool
    spectrum: Bands | None
    residual_spectrum: Bands | None
    #: By sound, the octaves at each microphone position.
    octaves: dict[str, list[Bands]] | None
    impulse: SharedImpulse | None
    residual_elsewhere: bool
    positions_kept: NotRequired[bool | None]
    cautions: list[str]


class Whereabouts(TypedDict):
    """Where a point is. The public copy states this unless the point is withheld."""

    placement: str
    setting: str
    lat: float
    lon: float
    height: float | None
    wall_distance: float | None
    zone: str
    map: str
    area_chosen: bool
    weather_basis: str


class PointFacts(SharedPoint, Whereabouts):
    withheld: bool
    description: str
    floor: int | None
    placement_note: str
    position_error: float | None
    source_distance: int | None
    area_doubt: str | None
    area_reason: str
    zones_nearby: str
    area_m2: float | None
    transmission: str
    furnished: bool | None
    reverberation_time: float | None
    reverberation_basis: NotRequired[str]
    positions: NotRequired[str]
    equipment_reason: str
    residual_place: str
    residual_lat: float | None
    residual_lon: float | None
    residual_height: float | None
    residual_reason: str
    louder_residual_reason: NotRequired[str]
    impulse_reason: str
    #: None where the city's own law is silent.
    law: LawFacts | None
    readings: list[ReadingFacts]
    exclusions: list[ExclusionFacts]
    tracks: list[TrackFacts]
    narrow_tones: list[ToneFacts]


class Working(TypedDict):
    """The results of a point's three calculations."""

    period: results.PeriodResult
    uncertainty: results.UncertaintyResult
    result: results.MeasurementResult


class Judgement(Working):
    #: It takes the whole visit into account, so a point with a valid `result` can be invalid.
    verdict: str


class WorkedPoint(PointFacts, Working):
    pass


class FullPoint(PointFacts, Judgement):
    pass


#: A label, and metres east and north of the plan's centre. A plan's tuples are lists once they are stored.
Marker = tuple[str, float, float]


class ZoneOutline(TypedDict):
    label: Marker
    rings: list[list[tuple[float, float]]]


class Plan(TypedDict):
    reach: int
    source: tuple[float, float] | None
    points: list[Marker]
    zones: list[ZoneOutline]


class SharedCity(CityFacts):
    decision_rule: str


class SiteFacts(Address):
    lat: float
    lon: float


class PhotoFacts(TypedDict):
    subject: str
    caption: str
    sha256: str


class SharedVisit(TypedDict):
    city: SharedCity
    inspector: Person
    begun_by: NotRequired[Person | None]
    objective: str
    method: str
    source_kind: str
    operation: str
    source_height: float
    tone_perceived: bool | None
    impulses_perceived: bool | None
    instruments: list[InstrumentFacts]
    extension_cable: bool
    adjusted_at: str
    adjusted_to: float | None
    checked_at: str
    read_after: float | None
    windscreen: bool | None
    precipitation: str
    strong_wind: bool
    wind_speed: float | None
    temperature: float | None
    humidity: float | None


class _FullVisit(SharedVisit):
    site: SiteFacts
    source_withheld: NotRequired[bool]
    source_description: str
    weather_justification: str
    visit_photos: list[PhotoFacts]
    plan: Plan | None
    public_plan: Plan | None


class InspectionFacts(_FullVisit, closed=True):
    points: list[PointFacts]


class VisitResults(TypedDict):
    instruments: results.InstrumentsResult
    weather: results.ConditionsResult
    visit: results.VisitResult


class FullReport(_FullVisit, FullContent):
    points: list[FullPoint]
    results: VisitResults
    #: The hashes of the pictures that it shows.
    photos: list[str]
    #: Drawn in place of `plan`. Absent where no street file showed anything there.
    street_plans: NotRequired[list[Sheet]]
