import gzip
import tracemalloc
import zipfile

import pytest

from noiseapp.registers.streets import files
from noiseapp.registers.streets.files import content
from noiseapp.registers.streets.files.cnefe import rows
from noiseapp.registers.streets.records import AddressPoint, Amenity, FeatureKind, FileKind, Remark, Town
from tests.registers.streets.files.makers import geojson, houses, register
from tests.support.archives import packed
from tests.support.samples import shared

HOME = AddressPoint("RUA DOUTOR JOÃO NINGUÉM", 1200, "VILA FICTÍCIA", "01310100", -23.561234, -46.655678)
ONE, JOINED = register({}), "RUA DOUTOR JOÃO NINGUÉM, 1200"
EXCEL = {"CEP": "1310100", "LATITUDE": "-23,561234", "LONGITUDE": "-46,655678", "NUM_ENDERECO": "1.200"}
LITTER = {"__MACOSX/._a.csv": b"\0\5\x16\7", "dicionario.csv": "VARIAVEL;TIPO\nCEP;texto\nNOM_SEGLOGR;texto\n"}
SAVED = {
    "csv": ONE,
    "no last line break": ONE.strip(),
    "bom": ONE.encode("utf-8-sig"),
    "windows": ONE.encode("cp1252"),
    "unicode text": register({}, delimiter="\t").encode("utf-16"),
    "old mac": ONE.replace("\r\n", "\r"),
    "excel": "sep=;\r\n" + register(EXCEL) + ";;;;\r\n",
    "spaced thousands": register({"NUM_ENDERECO": "1\xa0200"}),
    "quoted": register({key: f'"{value}"' for key, value in EXCEL.items()}, delimiter=","),
    "pandas": register({"CEP": "1310100.0", "NUM_ENDERECO": "1200.0"}, delimiter=",").replace("COD_UF", "cod_uf"),
    "qgis": f'X,Y,CEP,DSC_LOCALIDADE,LOGRAD_NUM\n-46.655678,-23.561234,"01310100",VILA FICTÍCIA,"{JOINED}"\n',
    "zip": packed({"pasta/": b"", **LITTER, "pasta/a.csv": ONE}, zipfile.ZIP_DEFLATED),
    "gzip": gzip.compress(ONE.encode(), mtime=0),
    "geojson": geojson(JOINED),
    "indented geojson": geojson(JOINED, indent=2).encode("cp1252"),
    "zipped geojson": packed({"a": geojson(JOINED)}),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_address(read, form, tmp_path):
    assert read(SAVED[form]) == [HOME]
    assert files.kind_of(tmp_path / "stored") is FileKind.CNEFE


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_letters_rows_and_features_may_straddle_chunks(read, monkeypatch, encoding):
    monkeypatch.setattr(content, "_CHUNK", 1001)
    expected = [HOME._replace(number=number) for number in range(1, 401)]
    assert read(register(*houses(400)).encode(encoding)) == expected
    assert read(geojson(*(f"{HOME.street}, {each.number}" for each in expected)).encode(encoding)) == expected


@pytest.mark.parametrize(
    ("digits", "modifier", "number"),
    [("0", "SN", None), ("", "", None), ("6", "KM", None), ("12", "FUNDOS", 12), ("12", "100", 12)],
)
def test_numbers(read, digits, modifier, number):
    expected = [HOME._replace(number=number)]
    assert read(register({"NUM_ENDERECO": digits, "DSC_MODIFICADOR": modifier})) == expected
    assert read(geojson(f"{HOME.street}, {digits} {modifier}")) == expected


def test_only_levels_1_and_2_are_at_the_address(read):
    items = read(register(*({"NUM_ENDERECO": level, "NV_GEO_COORD": level} for level in "123456")))
    assert [each.number for each in items if each.at_the_address] == [1, 2]


def test_flats_are_one_address_and_a_repeated_id_hides_none(read):
    assert [each.number for each in read(register({}, {}, {"NUM_ENDERECO": "7"}))] == [1200, 7]


def test_a_nameless_street_gives_a_house_on_the_map_and_no_address(read):
    items = read(register({}, {"NOM_TITULO_SEGLOGR": "", "NOM_SEGLOGR": "SEM DENOMINACAO2"}))
    assert items.of(AddressPoint) == [HOME]
    assert [each.name for each in items.of(FeatureKind.HOUSE)] == ["1200"]
    assert items.of(Remark)[0].text.endswith("no name: 1.")


def test_only_schools_and_hospitals_keep_their_names(read):
    uses = {
        "4": ["EMEF FICTICIA", "AUTO ESCOLA VELOZ", "ESCOLA DESATIVADA", ""],
        "5": ["HOSPITAL SAO NINGUEM", "U.B.S. CENTRO", "CONSULTORIO DRA ANA", "FARMACIA", "HOSPITAL VETERINARIO"],
        "6": ['"BAR DA ESCOLA', "HOSPITAL DAS BONECAS"],
    }
    items = read(register(*({"COD_ESPECIE": k, "DSC_ESTABELECIMENTO": use} for k in uses for use in uses[k])))
    assert [each[:3] for each in items.of(Amenity)] == [
        ("school", "EMEF FICTICIA", JOINED),
        ("school", "", JOINED),
        ("hospital", "HOSPITAL SAO NINGUEM", JOINED),
        ("hospital", "U.B.S. CENTRO", JOINED),
    ]
    assert items.of(AddressPoint) == [HOME]


def test_a_stray_quotation_mark_swallows_no_row(read):
    items = read(register({"DSC_LOCALIDADE": '"VILA'}, *houses(3)))
    assert [each.number for each in items] == [1200, 1, 2, 3]


def test_bad_rows_are_passed_over_and_counted(read):
    items = read(register(*houses(20), {"LATITUDE": ""}, {"LONGITUDE": "nan"}, {"DSC_LOCALIDADE": "A;B"}))
    assert len(items.of(AddressPoint)) == 20
    assert items[-1].text.endswith("in Brazil: 3. The first is row 22.")


@pytest.mark.parametrize("latitude", ["-23.561.234", "-23561234", "-23,561,234", "-2,36E+07", "23.561234", "7394000"])
def test_ruined_positions_are_refused_with_their_value(refusal, latitude):
    assert f"Row 2 has latitude “{latitude}”" in refusal(register(*houses(3, LATITUDE=latitude))).message


def test_positions_ruined_further_down_or_rounded_are_refused(refusal):
    assert refusal(register(*houses(1000), *houses(300, LATITUDE="-23561234"))).code == "no_position"
    assert refusal(register(*houses(30, LATITUDE="-23,56", LONGITUDE="-46,66"))).code == "rounded"


def test_a_file_that_fills_a_sheet_has_lost_rows(refusal, monkeypatch):
    monkeypatch.setattr(rows, "_FULL_SHEET", 5)
    assert refusal(register(*houses(4))).code == "full_sheet"


STATE = register(*houses(2, COD_MUNICIPIO="3545803"), {}, *houses(3, COD_MUNICIPIO="3540705"))


@pytest.mark.parametrize(
    ("name", "count"), [("São Paulo", 1), ("Santa Barbara d Oeste", 2), ("Prefeitura de Porto Ferreira - SP", 3)]
)
def test_a_state_is_cut_to_the_town(read, name, count):
    items = read(STATE, name)
    assert len(items.of(AddressPoint)) == count
    assert items[-1].text.endswith(f"left out: {6 - count}.")


def test_a_city_with_no_name_takes_one_towns_file_and_no_other(read, refusal):
    assert read(ONE, "", "") == [HOME]
    assert refusal(STATE, "", "").code == "no_city"


def test_a_delimiter_after_the_last_heading_is_no_column(read):
    assert read(ONE.replace("\r\n", ";\r\n", 1).rstrip()) == [HOME]


def test_another_towns_file_loads_with_a_remark(read, refusal):
    address, remark = read(ONE, "Vila Serena")
    assert address == HOME
    assert "register of SAO PAULO" in remark.text
    assert "SAO PAULO (SP), and the city is São Paulo (PR)" in read(ONE, state="PR")[1].text
    assert refusal(STATE, state="PR").code == "no_such_town"
    assert read(ONE, state="") == [HOME]
    assert "3 municipalities, and none is Vila Serena" in refusal(STATE, "Vila Serena").message


WRONG = {
    "empty": [b"", " \n", packed({})],
    "no_rows": [register()],
    "damaged": [ONE[:-22], geojson(JOINED, JOINED)[:-30], SAVED["zip"][:-30], SAVED["gzip"][:-4]],
    "coordinates_only": [packed({"a.csv": "COD_UF;COD_MUN;COD_ESPECIE;LATITUDE;LONGITUDE;NV_GEO_COORD\n"})],
    "no_column": [ONE.replace("LATITUDE", "ALTURA")],
    "several": [packed({"a.csv": ONE, "b.csv": ONE})],
    "workbook": [packed({"[Content_Types].xml": "<a/>"}), b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99)],
    "web_page": ["<!DOCTYPE html><html><h1>404</h1>"],
    "other_geojson": ['{"type": "FeatureCollection", "features": [{"properties": {"SIGLA": "ZR1"}}]}'],
    "unknown": [b"%PDF-1.7\n", "Nome;Endereço\nBar;Rua Um\n", "<kml/>", packed(LITTER)],
}


@pytest.mark.parametrize("code", WRONG)
def test_wrong_files_are_refused_for_what_they_are(refusal, code):
    assert {refusal(data).code for data in WRONG[code]} == {code}


def test_a_packed_bomb_is_refused(refusal):
    assert refusal(packed({"a.csv": ONE + "\n" * 2**25}, zipfile.ZIP_DEFLATED)).code == "too_large"


def test_memory_does_not_grow_with_a_file_of_one_line(tmp_path, read, monkeypatch):
    read(ONE)  # imports
    monkeypatch.setattr(content, "_CHUNK", 2**14)
    (path := tmp_path / "long").write_text(geojson(*[JOINED] * 20_000, separators=",:").replace("Í", "I"))
    tracemalloc.start()
    try:
        assert list(files.read(path, Town("São Paulo", "SP"))) == [HOME._replace(neighbourhood="VILA FICTICIA")]
        assert tracemalloc.get_traced_memory()[1] < path.stat().st_size / 2
    finally:
        tracemalloc.stop()


def test_the_real_samples(read):
    town = read(shared("samples/streets/cnefe-porto-ferreira.json.zip").read_bytes(), "Porto Ferreira")
    assert 26_000 < len(town.of(AddressPoint)) <= 27_043
    assert town[0][:4] == ("RUA DEZENOVE DE OUTUBRO", 638, "JARDIM PRIMAVERA", "13660080")
    excerpt = read(shared("samples/streets/cnefe-uniflor-excerpt.csv").read_bytes(), "Uniflor", "PR")
    assert excerpt[1] == ("RUA PRIMAVERA", 166, "CENTRO", "87640000", -23.085254, -52.159039, True)
