"""Draws a street plan and its key. Every kind differs from the others by shape or shade, and not only by colour."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import shapely

from noiseapp.lib.charts.canvas import ALERT, INK, MUTED, SIGNAL, Canvas
from noiseapp.lib.charts.street_plan.lettering import Label, Lettering
from noiseapp.lib.charts.street_plan.sheet import Area, Corner, Sheet, Way

_WHITE, _GROUND, _KERB, _ZONE, _ZONE_BAND = "#fff", "#f1f0ec", "#8a939b", "#5b2a86", "#e2d3f0"
#: Each kind's fill and outline, from the bottom to the top.
_AREAS = {
    "green": ("#dbe9d2", "#a9c49a"),
    "water": ("#cfe3f1", "#6f9fc0"),
    "built_up": ("#d9d5ce", "none"),
    "building": ("#cfcac2", "#77716a"),
}
#: Each kind's usual width in metres, from kerb to kerb, and its least width on the drawing.
_ROADS = {"service_road": (4, 1.5), "street": (9, 2.5), "main_road": (12, 4), "highway": (14, 5)}
#: Each kind's colour, width and dashes.
_LINES = {"river": ("#6f9fc0", 2.5, "none"), "path": (_KERB, 0.8, "2 2"), "railway": (MUTED, 2, "7 4")}
_TAG_SIZE, _KEY_SIZE, _NUMBER_SIZE, _KEY_ROW = 11.5, 10.5, 7.5, 17
_MOST_NAMES = 40


def street_plan_chart(sheet: Sheet, words: Mapping[str, str], *, width: int, font: Path, description: str) -> str:
    """Draw the sheet. `words` names each kind in the key, and `font` is the file by which texts are measured."""
    plan = _Plan(sheet, width, font, description)
    plan.draw_ground()
    plan.draw_labels_and_markers(words["source"])
    plan.draw_key(words)
    return plan.canvas.svg()


class _Plan:
    def __init__(self, sheet: Sheet, width: int, font: Path, description: str) -> None:
        self.sheet, self.width = sheet, width
        self.scale = width / 2 / sheet["reach"][0]
        self.height = round(2 * sheet["reach"][1] * self.scale)
        self.canvas = Canvas(width, self.height, description)
        self.room = Lettering(width, self.height, font)

    def place(self, corners: Iterable[Sequence[float]]) -> list[Corner]:
        return [(self.width / 2 + x * self.scale, self.height / 2 - y * self.scale) for x, y in corners]

    def draw_ground(self) -> None:
        """Draw all that lies under the labels. Each kind is one path, which is much quicker to lay out."""
        sheet, canvas = self.sheet, self.canvas
        canvas.add("rect", width=self.width, height=self.height, fill=_GROUND)
        for kind in ("green", "water", "built_up"):
            self._areas(kind, self._rings(each for each in sheet["areas"] if each["kind"] == kind))
        self._lines("river", self._ways("river"))
        self._lines("path", self._ways("path"))
        for colour, kerbs in ((_KERB, 1.4), (_WHITE, 0)):
            for kind, (metres, least) in _ROADS.items():
                self._stroke(self._ways(kind), colour, max(least, metres * self.scale) + kerbs, stroke_linecap="round")
        self._lines("railway", self._ways("railway"))
        self._areas("building", self._rings(each for each in sheet["areas"] if each["kind"] == "building"))
        self._houses(self.place(sheet["houses"]), min(6, max(2.5, 2 * self.scale)))
        for zone in sheet["zones"]:
            self._border(self._rings([zone]))

    def _rings(self, areas: Iterable[Area]) -> list[list[Corner]]:
        return [self.place(ring) for each in areas for ring in each["rings"]]

    def _ways(self, kind: str) -> list[list[Corner]]:
        return [self.place(each["corners"]) for each in self.sheet["ways"] if each["kind"] == kind]

    def _areas(self, kind: str, rings: Sequence[Sequence[Corner]]) -> None:
        if rings:
            fill, outline = _AREAS[kind]
            self.canvas.add("path", d=_path(rings), fill=fill, stroke=outline, stroke_width=0.6)

    def _lines(self, kind: str, lines: Sequence[Sequence[Corner]]) -> None:
        colour, width, dashes = _LINES[kind]
        self._stroke(lines, colour, width, stroke_dasharray=dashes)

    def _stroke(self, lines: Sequence[Sequence[Corner]], colour: str, width: float, **more: str) -> None:
        if lines:
            style = {"fill": "none", "stroke": colour, "stroke_linejoin": "round", **more}
            self.canvas.add("path", d=_path(lines), stroke_width=width, **style)

    def _houses(self, spots: Sequence[Corner], side: float) -> None:
        if spots:
            squares = (f"M{x - side / 2:.1f},{y - side / 2:.1f}h{side:.1f}v{side:.1f}h-{side:.1f}z" for x, y in spots)
            self.canvas.add("path", d="".join(squares), fill="#9a948c")

    def _border(self, lines: Sequence[Sequence[Corner]]) -> None:
        """Draw a zone's boundary. Its band hides the dashes of the neighbour's, which would fill the gaps."""
        self._stroke(lines, _ZONE_BAND, 3.5)
        self._stroke(lines, _ZONE, 1.2, stroke_dasharray="8 3 1.5 3")

    def draw_labels_and_markers(self, source_name: str) -> None:
        sheet = self.sheet
        self._draw_scale_and_north()
        source = self.place([sheet["source"]] if sheet["source"] else [])
        points = self.place(each[1:] for each in sheet["points"])
        spots, names = source + points, [source_name] * len(source) + [each[0] for each in sheet["points"]]
        for x, y in spots:
            self.room.reserve(shapely.Point(x, y).buffer(7))
        rays = [[origin, each] for origin in source for each in points]
        self._stroke(rays, INK, 0.7, stroke_dasharray="2 2.5")

        roads = [each for each in sheet["ways"] if each["kind"] in _ROADS]
        network = shapely.MultiLineString([self.place(each["corners"]) for each in roads])
        busy = shapely.MultiLineString([*network.geoms, *rays]).buffer(5, quad_segs=1)
        shapely.prepare([network, busy])
        mid_x, mid_y = (sum(axis) / len(spots) for axis in zip(*spots, strict=True))
        tags = [
            self.room.beside(name, x, y, _TAG_SIZE, away=math.atan2(y - mid_y, x - mid_x), avoiding=busy)
            for name, (x, y) in zip(names, spots, strict=True)
        ]
        self._name_streets(shapely.MultiPoint(spots), shapely.MultiLineString(rays))
        self._name_zones(network)
        self._number_houses()
        self._stroke([[spot, (tag.x, tag.y)] for spot, tag in zip(spots, tags, strict=True)], INK, 1)
        for index, tag in enumerate(tags):
            self._tag(tag, _TAG_SIZE, ink=_WHITE, fill=ALERT if index < len(source) else SIGNAL, outline=_WHITE)
        for spot in source:
            self._source(*spot)
        for spot in points:
            self._point(*spot)

    def _name_streets(self, markers: Any, rays: Any) -> None:
        """Name the streets, starting with those nearest to a marker. A path or a river comes after the roads."""
        named: dict[str, list[Way]] = defaultdict(list)
        for way in self.sheet["ways"]:
            if way["name"]:
                named[way["name"]].append(way)
        lines = {
            name: shapely.line_merge(shapely.MultiLineString([self.place(each["corners"]) for each in ways]))
            for name, ways in named.items()
        }
        roads = {name for name, ways in named.items() if any(each["kind"] in _ROADS for each in ways)}
        for name in sorted(lines, key=lambda each: (each not in roads, lines[each].distance(markers)))[:_MOST_NAMES]:
            crossings = shapely.GeometryCollection([rays, *(lines[each] for each in roads - {name})])
            shapely.prepare(crossings)
            if label := self.room.along(name, [lines[name]], crossings):
                self._stroke([label.ends], _WHITE, label.height)
                self._write(label, label.height, INK)

    def _name_zones(self, roads: Any) -> None:
        areas: dict[str, list[Any]] = defaultdict(list)
        for zone in self.sheet["zones"]:
            shell, *holes = self._rings([zone])
            areas[zone["kind"]].append(shapely.Polygon(shell, holes).buffer(0))
        for code, parts in areas.items():
            for part in sorted(parts, key=lambda each: -each.area)[:3]:
                if label := self.room.inside(code, part, _KEY_SIZE, avoiding=roads):
                    self._tag(label, _KEY_SIZE, ink=_ZONE, fill=_WHITE, outline=_ZONE)

    def _number_houses(self) -> None:
        dotted = {tuple(each) for each in self.sheet["houses"]}
        for number, east, north in self.sheet["house_numbers"]:
            ((x, y),) = self.place([(east, north)])
            width, shifts = self.room.width_of(number, _NUMBER_SIZE), (-8, 8) if (east, north) in dotted else (0,)
            if label := self.room.first_free(Label(number, x, y + each, width, _NUMBER_SIZE) for each in shifts):
                self._write(label, _NUMBER_SIZE, "#3f3b36")

    def _write(self, label: Label, size: float, ink: str, weight: str = "400") -> None:
        turned = f"translate({label.x:.1f} {label.y:.1f}) rotate({label.angle:.1f})"
        style = {"text_anchor": "middle", "font_weight": weight, "fill": ink}
        self.canvas.add("text", label.words, transform=turned, y=size * 0.32, font_size=size, **style)

    def _tag(self, label: Label, size: float, *, ink: str, fill: str, outline: str) -> None:
        x, y, width, height = label.x - label.width / 2, label.y - label.height / 2, label.width, label.height
        self.canvas.add("rect", x=x, y=y, width=width, height=height, rx=2, fill=fill, stroke=outline, stroke_width=0.8)
        self._write(label, size, ink, "600")

    def _source(self, x: float, y: float) -> None:
        """Draw a star, which no other shape on the plan resembles."""
        rays = [(3.8 if step % 2 else 9, step * math.pi / 5) for step in range(11)]
        star = [(x + length * math.sin(turn), y - length * math.cos(turn)) for length, turn in rays]
        self.canvas.add("path", d=_path([star]), fill=ALERT, stroke=_WHITE, stroke_width=0.8)

    def _point(self, x: float, y: float) -> None:
        self.canvas.add("circle", cx=x, cy=y, r=4, fill=SIGNAL, stroke=_WHITE, stroke_width=1)

    def _draw_scale_and_north(self) -> None:
        canvas, longest = self.canvas, self.sheet["reach"][0] / 2
        metres = max(length for power in range(8) for n in (1, 2, 5) if (length := n * 10**power) <= longest)
        words, bar = f"{metres} m" if metres < 1000 else f"{metres // 1000} km", metres * self.scale
        self._panel(6, self.height - 28, bar + self.room.width_of(words, _TAG_SIZE) + 32, 22)
        y = self.height - 19.5
        canvas.text(11, y + 6.5, "0", fill=INK)
        canvas.add("rect", x=21, y=y, width=bar, height=5, fill=_WHITE, stroke=INK, stroke_width=0.8)
        canvas.add("rect", x=21, y=y, width=bar / 2, height=5, fill=INK)
        canvas.text(bar + 26, y + 6.5, words, fill=INK)
        x = self.width - 19
        self._panel(x - 13, 6, 26, 42)
        canvas.add("path", d=f"M{x},10 L{x + 6},31 L{x},26 L{x - 6},31 Z", fill=INK)
        canvas.text(x, 43, "N", "middle", INK, bold=True)

    def _panel(self, x: float, y: float, width: float, height: float) -> None:
        self.canvas.add("rect", x=x, y=y, width=width, height=height, fill=_WHITE, stroke=_KERB, stroke_width=0.5)
        self.room.reserve(shapely.box(x, y, x + width, y + height))

    def draw_key(self, words: Mapping[str, str]) -> None:
        """Draw the border, and below it the key of what this sheet shows."""
        sheet, canvas = self.sheet, self.canvas
        shown = {each["kind"] for each in sheet["areas"]}
        shown |= {"street" if each["kind"] in _ROADS else each["kind"] for each in sheet["ways"]}
        borders = shapely.MultiLineString(self._rings(sheet["zones"]))
        bordered = borders.intersects(shapely.box(0, 0, self.width, self.height))
        others = {"source": sheet["source"], "point": sheet["points"], "house": sheet["houses"], "zone": bordered}
        shown |= {kind for kind, drawn in others.items() if drawn}
        entries, x, y = [], 0.0, self.height + 13
        for kind in (each for each in words if each in shown):
            length = 27 + self.room.width_of(words[kind], _KEY_SIZE)
            if x + length > self.width:
                x, y = 0, y + _KEY_ROW
            entries.append((kind, x, y))
            x += length + 14
        canvas.height = y + 9
        # It covers what runs past the frame, and reaches past the drawing's edge so that no hairline is left.
        canvas.add("rect", x=-5, y=self.height, width=self.width + 10, height=canvas.height, fill=_WHITE)
        canvas.add("rect", x=0.5, y=0.5, width=self.width - 1, height=self.height - 1, fill="none", stroke=MUTED)
        for kind, x, y in entries:
            self._sample(kind, x, y)
            canvas.add("text", words[kind], x=x + 27, y=y + 3.5, font_size=_KEY_SIZE, fill=INK)

    def _sample(self, kind: str, x: float, y: float) -> None:
        line = [[(x, y), (x + 23, y)]]
        if kind == "source":
            self._source(x + 14, y + 1)
        elif kind == "point":
            self._point(x + 16, y)
        elif kind == "house":
            self._houses([(x + 16, y)], 6)
        elif kind == "zone":
            self._border(line)
        elif kind == "street":
            self._stroke(line, _KERB, 9.4)
            self._stroke(line, _WHITE, 8)
        elif kind in _LINES:
            self._lines(kind, line)
        else:
            self._areas(kind, [shapely.box(x + 5, y - 5, x + 23, y + 5).exterior.coords])


def _path(lines: Iterable[Sequence[Corner]]) -> str:
    return "".join("M" + "L".join(f"{x:.1f},{y:.1f}" for x, y in line) for line in lines)
