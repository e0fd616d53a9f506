"""A technician fills in each method's form, and gets its signed report."""

import pytest
from openpyxl import Workbook
from playwright.sync_api import expect

from noiseapp.cli.demo.studies import answers
from tests.support import pdfs
from tests.support.browsing import assert_verifies, download, from_menu, save

COMMON = {
    "place": "Rua dos Ensaios, 9",
    "started_at": "2026-03-02T14:00",
    "ended_at": "2026-03-02T15:00",
    "adjusted_to": "93,8",
    "read_after": "93,9",
}
HEADLINES = {
    "iso1996_single": "65,2 dB ± 4,3 dB",
    "iso1996_long_term": "54,0 dB ± 1,5 dB",
    "cetesb_room": "46,1 dB(A) · NCB-35",
    "relacre_facade": "= 38 (−1; −4) dB",
    "relacre_airborne": "= 52 (−1; −4) dB",
    "relacre_impact": "= 57 (−4) dB",
    "relacre_equipment": "= 38 dB(A)",
}


def fill(page, name, value):
    field = page.locator(f"[name={name}]")
    if field.first.get_attribute("type") == "radio":
        page.locator(f"[name={name}][value='{value}']").check()
    elif value == "on":
        field.check()
    elif field.evaluate("each => each.tagName") == "SELECT":
        field.select_option(value)
    else:
        field.fill(str(value))


def workbook(table, path):
    """With the frequencies down the first column, as acousticians often keep them."""
    book = Workbook()
    for row in zip(*(line.split("\t") for line in table.splitlines()), strict=True):
        book.active.append([float(cell.replace(",", ".")) for cell in row])
    book.save(path)
    return path


@pytest.mark.full
@pytest.mark.one_engine
@pytest.mark.parametrize("code", HEADLINES)
def test_each_method_goes_from_its_form_to_a_signed_report(demo, visitor, tmp_path, code):
    page, typed = visitor("inspector"), COMMON | answers()[code]
    from_menu(page, "Ensaios")
    page.locator(f"a[href$='/new/{code}/']").click()
    page.wait_for_url(f"**/new/{code}/")  # or the folds further down may not have arrived
    page.locator("details").evaluate_all("folds => folds.forEach(each => each.open = true)")
    for name in ("meter", "calibrator"):
        page.locator(f"[name={name}]").select_option(index=1)
    typed.pop("rows", None)
    for name, value in typed.items():
        if not page.locator(f"[name={name}]").count():
            save(page, "Adicionar outr")  # what was typed so far must survive this
        if name == "receiving":
            page.locator("[name=receiving_file]").set_input_files(workbook(value, tmp_path / "levels.xlsx"))
        else:
            fill(page, name, value)
    save(page, "Salvar e calcular")
    expect(page.locator("#verdict")).to_contain_text(HEADLINES[code])

    save(page, "Concluir e emitir")
    original = download(page, "Baixar o original", tmp_path / "original.pdf")
    assert_verifies(demo, original)
    assert HEADLINES[code] in pdfs.text(original.read_bytes())
