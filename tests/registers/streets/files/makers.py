"""Fictional street files."""

import json
from xml.sax.saxutils import quoteattr

import osmium

ROW = {
    **{"COD_UNICO_ENDERECO": "1", "COD_UF": "35", "COD_MUNICIPIO": "3550308", "CEP": "01310100"},
    **{"DSC_LOCALIDADE": "VILA FICTÍCIA", "NOM_TIPO_SEGLOGR": "RUA", "NOM_TITULO_SEGLOGR": "DOUTOR"},
    **{"NOM_SEGLOGR": "JOÃO NINGUÉM", "NUM_ENDERECO": "1200", "DSC_MODIFICADOR": ""},
    **{"LATITUDE": "-23.561234", "LONGITUDE": "-46.655678", "NV_GEO_COORD": "1", "COD_ESPECIE": "1"},
    **{"DSC_ESTABELECIMENTO": "", "COD_TIPO_ESPECI": "101"},
}


def register(*changes, delimiter=";"):
    """The CSV edition, with a row for each set of changes to `ROW`."""
    return "".join(delimiter.join(row) + "\r\n" for row in [ROW, *((ROW | each).values() for each in changes)])


def houses(count, **changes):
    return [{"NUM_ENDERECO": str(number + 1)} | changes for number in range(count)]


def geojson(*addresses, **options):
    shared = {"COD_MUNICIPIO": "3550308", "CEP": "01310100", "DSC_LOCALIDADE": "VILA FICTÍCIA", "NV_GEO_COORD": 1}
    point = {"type": "Point", "coordinates": [-46.655678, -23.561234]}
    features = [{"type": "Feature", "geometry": point, "properties": shared | {"LOGRAD_NUM": a}} for a in addresses]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False, **options)


class Map:
    """Places are hundredths of a degree east and north of 48° W, 22° S. `_` in a tag's key stands for `:`."""

    def __init__(self, sign=1):
        self.nodes, self.ways, self.relations, self.sign, self.count = [], [], [], sign, 0

    def _add(self, to, kind, attributes, body, tags):
        self.count += 1
        keys = {key: key.replace("addr_", "addr:").replace("IBGE_", "IBGE:") for key in tags}
        body += "".join(f'<tag k="{keys[key]}" v={quoteattr(value)}/>' for key, value in tags.items())
        to.append(f'<{kind} id="{self.sign * self.count}" {attributes}>{body}</{kind}>\n')
        return self.sign * self.count

    def node(self, x, y, marks="", **tags):
        return self._add(self.nodes, "node", f'{marks} lat="{y / 100 - 22:.7f}" lon="{x / 100 - 48:.7f}"', "", tags)

    def way(self, *points, marks="", **tags):
        ids = {point: self.node(*point) if isinstance(point, tuple) else point for point in dict.fromkeys(points)}
        return self._add(self.ways, "way", marks, "".join(f'<nd ref="{ids[point]}"/>' for point in points), tags)

    def square(self, x, y, side, **tags):
        return self.way((x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y), **tags)

    def street(self, x, y, name, **tags):
        return self.way((x, y), (x + 0.2, y), highway="residential", name=name, **tags)

    def relation(self, outer, inner=(), type="multipolygon", **tags):
        roles = [*((way, "outer") for way in outer), *((way, "inner") for way in inner)]
        members = "".join(f'<member type="way" ref="{way}" role="{role}"/>' for way, role in roles)
        return self._add(self.relations, "relation", "", members, {"type": type} | tags)

    def boundary(self, ways, name, level="8", **tags):
        return self.relation(ways, type="boundary", boundary="administrative", admin_level=level, name=name, **tags)

    def xml(self, order=1):
        body = "".join([*self.nodes, *self.ways, *self.relations][::order])
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{body}</osm>\n'.encode()

    def pbf(self, folder, options=""):
        path = folder / "made.pbf"
        with osmium.SimpleWriter(osmium.io.File(path, f"pbf{options}"), overwrite=True) as writer:
            osmium.apply(osmium.io.FileBuffer(self.xml(), "osm"), writer)
        return path.read_bytes()


def village(sign=1):
    made = Map(sign)
    made.street(1, 1, "Rua São João")
    made.square(1, 1.1, 0.02, building="yes", name="Bar do Zé", addr_street="Rua São João", addr_housenumber="10")
    made.relation([made.square(2, 2, 0.4)], [made.square(2.1, 2.1, 0.2)], natural="water", name="Lagoa")
    made.node(1.1, 1.05, amenity="school", name="Escola Fictícia", addr_street="Rua São João", addr_housenumber="22")
    made.node(1, 1.3, place="suburb", name="Centro")
    return made
