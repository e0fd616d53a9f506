"""The forms of a rule and its rows of hours, of the rulebook's registers, and of the question about a limit."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from evaluation.law.limit import MOST_WINDOWS
from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.core.geometry import position_of
from noiseapp.base.core.localtime import wall_time
from noiseapp.base.forms.common import Form, Lookups, Section
from noiseapp.base.forms.fields import DayField, MomentField, NumberField, level_field, radios, ticks, whole_field
from noiseapp.registers.rulebook.models import Holiday, Permit, ReceiverKind, Rule
from noiseapp.registers.rulebook.validation import row_name
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning import selectors as zoning
from noiseapp.registers.zoning.models import AreaType, Period, Zone
from noiseapp.staff.addresses.forms import FindingForm
from noiseapp.staff.pages import MOST_SITES_OFFERED
from noiseapp.staff.rulebook import fields
from noiseapp.staff.rulebook.labels import DAYS

KINDS = ("usual", "exception")
_CELLS = ("starts", "ends", "period", "effect", "limit")
_EFFECTS = [("limit", _("A limit")), ("table", _("Table 3")), ("exempt", _("No limit")), ("ban", _("Banned"))]
_ALL = _("With none ticked, it covers them all.")

#: For each kind of row, what its rows' cells hold.
Rows = dict[str, list[dict[str, Any]]]


class Row(NamedTuple):
    key: str
    title: str
    cells: dict[str, forms.BoundField]
    refusals: list[str]


def rows_of(windows: Sequence[Mapping[str, Any]]) -> Rows:
    """Sort a rule's windows into usual periods and exceptions."""
    return {kind: [dict(each) for each in windows if bool(each.get("days")) == (kind != "usual")] for kind in KINDS}


def stored_rows(rule: Rule) -> list[dict[str, Any]]:
    """Return a rule's windows for the form. One with no limit takes that of Table 3, which the form has as a choice."""
    return [
        each | {"effect": "table"} if each.get("effect", "limit") == "limit" and each.get("limit") is None else each
        for each in rule.windows
    ]


def posted_rows(data: QueryDict) -> Rows:
    """Return the posted rows, less the empty ones, and with the row that a button added or removed."""
    rows: Rows = {kind: [] for kind in KINDS}
    for kind in KINDS:
        for key in (f"{kind}-{index}" for index in range(MOST_WINDOWS + 1)):
            cells: dict[str, Any] = {name: data.get(f"{key}-{name}", "") for name in _CELLS}
            cells["days"] = data.getlist(f"{key}-days")
            typed = any(value for name, value in cells.items() if name != "effect")
            if (typed or ("more" in data and f"{key}-starts" in data)) and data.get("drop") != key:
                rows[kind].append(cells)
        if data.get("more") == kind:
            rows[kind].append({})
    return rows


class RuleForm(Form):
    """A rule, with a set of fields for each of its rows of hours. `kept_codes` are offered even if no map has them."""

    name = forms.CharField(label=_("Name of the rule"), max_length=120)
    citation = fields.citation()
    valid_from = fields.valid_from()
    valid_until = fields.valid_until()
    source_kinds = fields.source_kinds()
    area_types = ticks(_("Types of area"), AreaType.choices, help_text=_ALL)
    where = radios(_("Where it is measured"), [("", _("Outdoors and indoors")), *Rule.Where.choices], required=False)
    zone_codes = ticks(
        _("Zones"),
        help_text=_ALL,
        error_messages={"invalid_choice": _("No zoning map has the code %(value)s. Load its map first.")},
    )
    receiver_kinds = ticks(_("Kinds of protected place"), ReceiverKind.choices)
    buffer_metres = whole_field(_("Distance from their grounds (m)"), 1, 5000, required=False)
    background_margin = NumberField(
        label=_("Second limit: dB over the background level"),
        between=(0, 60),
        places=1,
        required=False,
        help_text=_("The background level is the residual sound. A source must keep within both limits."),
    )
    minimum_readings = whole_field(_("Readings required"), 1, 20, required=False)

    unmarked: tuple[str, ...] = ("buffer_metres",)

    def __init__(self, values: Mapping[str, Any], rows: Rows, *, bound: bool, kept_codes: Sequence[str] = ()) -> None:
        cells = {
            f"{kind}-{index}-{name}": value
            for kind in KINDS
            for index, row in enumerate(rows[kind])
            for name, value in row.items()
        }
        shown = {"where": "", **values, **cells}
        super().__init__(data=shown if bound else None, initial=shown)
        self.counts = {kind: len(rows[kind]) for kind in KINDS}
        #: The service's refusals about the hours, by its keys.
        self.about_hours: dict[str, list[str]] = {}
        codes = sorted({*Zone.objects.values_list("code", flat=True), *kept_codes})
        self.has_zones = bool(codes)
        self.fields["zone_codes"].choices = [(code, code) for code in codes]  # type: ignore[attr-defined]
        for kind, key, _title in self._rows():
            self.fields |= {f"{key}-{name}": field for name, field in _cells(kind).items()}
            self.unmarked += (f"{key}-limit",)

    def _rows(self) -> Iterator[tuple[str, str, str]]:
        for kind in KINDS:
            for index in range(self.counts[kind]):
                yield kind, f"{kind}-{index}", row_name(index + 1, exception=kind != "usual")

    def rows(self) -> dict[str, list[Row]]:
        by_kind: dict[str, list[Row]] = {kind: [] for kind in KINDS}
        for index, (kind, key, title) in enumerate(self._rows()):
            cells = {name: self[f"{key}-{name}"] for name in _cells(kind)}
            by_kind[kind].append(Row(key, title, cells, self.about_hours.get(f"windows.{index}", [])))
        return by_kind

    def has_room(self) -> bool:
        return sum(self.counts.values()) < MOST_WINDOWS

    def problems(self) -> list[tuple[str, str, str]]:
        """Return each error as its anchor in the page, the label of that place, and its message."""
        problems = [("", "", str(each)) for each in self.non_field_errors()]
        for name in self.base_fields:
            problems += [(f"field-{name}", str(self[name].label), str(each)) for each in self[name].errors]
        problems += [("usual", str(_("Usual periods")), each) for each in self.about_hours.get("windows", [])]
        for row in (row for rows in self.rows().values() for row in rows):
            problems += [(row.key, row.title, each) for each in row.refusals]
            for cell in row.cells.values():
                problems += [(row.key, f"{row.title} · {cell.label}", str(each)) for each in cell.errors]
        return problems

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        for _kind, key, _title in self._rows():
            if values.get(f"{key}-effect") == "limit":
                self.require(f"{key}-limit", _("Type the limit, or choose “Table 3” beside it."))
            elif values.get(f"{key}-limit") is not None:
                self.add_error(f"{key}-limit", _("Empty this, or choose “A limit” beside it."))
        return values

    def values(self) -> dict[str, Any]:
        """Return the cleaned values as `services.save_rule` takes them."""
        windows = []
        for kind, key, _title in self._rows():
            window = {name: value for name in _cells(kind) if (value := self.cleaned_data[f"{key}-{name}"]) is not None}
            window |= {edge: f"{window[edge]:%H:%M}" for edge in ("starts", "ends")}
            windows.append(window | ({"effect": "limit"} if window["effect"] == "table" else {}))
        return {name: self.cleaned_data[name] for name in self.base_fields} | {"windows": windows}


def _cells(kind: str) -> dict[str, forms.Field]:
    days = ticks(_("Days on which it starts"), list(DAYS.items()), required=True)
    days.error_messages["required"] = _("Tick at least one day.")
    return ({} if kind == "usual" else {"days": days}) | {
        "starts": fields.ClockField(label=_("Starts at")),
        "ends": fields.ClockField(label=_("Ends at")),
        "period": forms.ChoiceField(label=_("Counts as"), choices=[("", "—"), *Period.choices]),
        "effect": forms.ChoiceField(label=_("What holds"), choices=_EFFECTS, initial="limit"),
        "limit": level_field(_("Limit (dB)"), places=1, required=False),
    }


class ReceiverForm(FindingForm):
    name = forms.CharField(label=_("Name of the place"), max_length=120)
    kind = radios(_("Kind of place"), ReceiverKind.choices)
    valid_from = fields.valid_from()
    valid_until = fields.valid_until()
    radius = whole_field(
        _("From that position to the edge of its grounds (m)"),
        0,
        2000,
        initial=0,
        help_text=_("A rule's distance is counted from that edge."),
    )

    field_order = ["name", "kind", "valid_from", "valid_until"]
    sections = {"lat": Section(_("Position"))}


class PermitForm(Form):
    site = fields.SiteField(
        Site.objects.filter(confirmed=True).order_by("name", "address"),
        label=_("Site"),
        help_text=_("If it is not listed, add or confirm it under Sites first."),
    )
    number = forms.CharField(label=_("Permit number"), max_length=60)
    citation = fields.citation()
    valid_from = fields.valid_from()
    valid_until = fields.valid_until(required=True)
    starts = fields.ClockField(label=_("Starts at"))
    ends = fields.ClockField(label=_("Ends at"))
    source_kinds = fields.source_kinds()
    grant = radios(
        _("What it grants"),
        Permit.Grant.choices,
        help_text=_("Any permit lifts a ban. A margin is then added to Table 3."),
    )
    amount = NumberField(label=_("Amount, in percent or dB"), between=(0, 170), places=1, required=False)

    unmarked = ("amount",)
    sections = {
        "valid_from": Section(
            _("Days and hours"),
            help=_("Its hours start on each of its days, and may pass midnight. For whole days, give 00:00 twice."),
        ),
        "source_kinds": Section(_("What it allows")),
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        """Offer only the chosen site where the register is too long to list. Any confirmed site is still accepted."""
        super().__init__(*args, **options)
        field: Any = self.fields["site"]
        if field.queryset.count() > MOST_SITES_OFFERED:
            chosen = str(self["site"].value())
            offered = field.queryset.filter(pk=chosen) if chosen.isdecimal() and len(chosen) < 16 else []
            field.widget.choices = [(each.pk, field.label_from_instance(each)) for each in offered] or [("", "—")]
            field.help_text = _("To choose a site, open it under Sites and add the permit there.")


class HolidayForm(Form):
    name = forms.CharField(label=_("Name of the holiday"), max_length=80)
    first = DayField(label=_("Date"), help_text=_("In the first year in which it counts."))
    repeats = radios(_("How it repeats"), Holiday.Repeats.choices)
    last_year = whole_field(_("Last year in which it counts"), 1900, 2100, required=False)


class QuestionForm(FindingForm):
    """The place, time and source for which someone asks what the limit is."""

    position_error = NumberField(label=_("Position error (m)"), between=(0, 5000), required=False)
    area_type = forms.ChoiceField(
        label=_("Type of area"),
        choices=[("", _("As the zoning map says")), *AreaType.choices],
        required=False,
        help_text=_("It counts only where the map gives none, or with no position."),
    )
    at = MomentField(label=_("Date and time"), ahead=True)
    source_kind = forms.ChoiceField(label=_("Kind of source"), choices=NoiseKind.choices)
    where = radios(_("Where it is measured"), Rule.Where.choices, initial=Rule.Where.OUTDOORS)
    site = fields.SiteField(
        Site.objects.filter(permits__isnull=False).distinct().order_by("name", "address"),
        label=_("The source's site"),
        required=False,
        help_text=_("Only sites that have a permit are listed."),
    )

    position_required = False
    lookups = Lookups.ACCEPT
    unmarked = ("lat", "lon", "area_type")
    sections = {"lat": Section(_("Where the noise is heard")), "at": Section(_("When, and from what"))}

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if self.errors:
            return values
        position = position_of(values["lat"], values["lon"])
        location = position and zoning.locate(position, wall_time(values["at"]).date(), values["position_error"])
        if not location:
            self.require("area_type", _("Give a position, or choose the type of area."))
        elif location.doubt and not values["area_type"]:
            self.add_error("area_type", f"{location.doubt.label} {_('Choose the type of area.')}")
        elif location.doubt and not location.allows(values["area_type"]):
            zones = "; ".join(f"{zone.code} ({zone.get_area_type_display()})" for zone in location.nearby[:8])
            words = _("No zone at this position has that type. Choose that of one of these: %(zones)s.")
            self.add_error("area_type", words % {"zones": zones})
        return values | {"position": position, "location": location}
