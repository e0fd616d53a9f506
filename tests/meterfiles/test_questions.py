"""Where a file is ambiguous, the reader asks, and an answer cannot overrule what the file states."""

import pytest

from tests.meterfiles.tables import START, codes, failure, load, refusal, stamped, table

OTHER_QUANTITIES = [
    *("LCeq", "LZeq", "Leq dB(C)", "Leq (Z)", "Leq C", "LAFmax", "Lmax", "Máximo", "Mínimo", "LCpeak", "Pico", "LAIeq"),
    *(
        "LAeqI",
        "LAE",
        "SEL",
        "LA90",
        "L10",
        "LAF",
        "LAS",
        "LAeq acumulado",
        "LAeq acum.",
        "LAeq máximo",
        "LAeq (total)",
        "LCeq dB(A)",
        "dBC",
        "Lden",
    ),
    *("LAeq 1000 Hz", "Chuva (mm)", "Vento (km/h)", "External (V)", "Temperatura", "Umidade (%)"),
]


@pytest.mark.parametrize("heading", ["Leq", "Leq (dB)", "dB(A)", "Nível", "Ruído", "Leq 1 s", "Ponto 2", "SPL"])
def test_a_column_that_may_be_laeq_is_asked_about(heading):
    text = table(f"LAFmax;{heading};Obs", "70;50;cão")
    question = failure(text).question
    assert (question.choice, [number for number, _ in question.columns]) == ("laeq_column", [3])
    assert question.rows[1] == (str(START), "70", "50", "cão")
    series = load(text, laeq_column=3, interval=1)
    assert (series.laeq.tolist(), series.lafmax.tolist()) == ([50], [70])


@pytest.mark.parametrize("heading", OTHER_QUANTITIES)
def test_another_quantity_is_neither_offered_nor_accepted(heading):
    assert failure(table(heading, 50, 60)).question is None
    assert refusal(table(heading, 50, 60), laeq_column=2).code == "column_not_laeq"


@pytest.mark.parametrize("number", [0, 1, 3, -1])
def test_a_column_with_no_levels_cannot_be_chosen(number):
    assert failure(table("Leq", 50, 60), laeq_column=number).question.columns == ((2, "Leq"),)


def test_a_unit_in_the_cells_overrules_the_answer():
    assert refusal(table("Leq", "50 dB(C)", "60 dB(C)"), laeq_column=2).code == "bad_cell"


def test_of_two_points_the_chosen_one_is_read_with_neither_maximum():
    text = table("LAeq;LAFmax;LAeq;LAFmax", "50;55;70;75", "51;56;71;76")
    assert failure(text).question.columns == ((2, "LAeq"), (4, "LAeq"))
    series = load(text, laeq_column=4)
    assert (series.laeq.tolist(), series.lafmax) == ([70, 71], None)


def test_a_layout_is_its_headings():
    first, same, other = (
        failure(text).question.layout for text in (table("Leq", 1), table("LEQ ", 2, 3), table("dB", 1))
    )
    assert first == same != other


def test_an_answer_about_a_table_with_no_headings_is_not_for_keeping():
    text = "02/03/2026;23:10:00;50,5;70\n02/03/2026;23:10:01;60;71\n"
    question = failure(text).question
    assert (question.columns, question.layout) == (((3, ""), (4, "")), "")
    series = load(text, laeq_column=3)
    assert (series.summary().start, series.laeq.tolist()) == (START, [50.5, 60])


def test_two_columns_of_times_are_asked_about():
    text = table("Datetime;LAeq", "2026-03-03 02:10:00;50", "2026-03-03 02:10:01;60")
    assert failure(text).question.columns == ((1, "Data e hora"), (2, "Datetime"))
    assert load(text, time_column=1).summary().start == START


@pytest.mark.parametrize(("weighting", "level"), [("z", 40), ("a", 59.1)])
def test_the_weighting_of_bare_bands_is_asked_about(weighting, level):
    text = table("100 Hz;125 Hz", "40;41", "40;41")
    assert failure(text).question.choice == "band_weighting"
    assert load(text, band_weighting=weighting).summary().bands["100"] == pytest.approx(level)


def test_a_stated_weighting_is_not_overruled():
    assert load(table("LZeq 100 Hz", 40, 40), band_weighting="a").summary().bands == {"100": 40}


def test_the_length_of_irregular_rows_is_asked_about():
    text = stamped(*(f"02/03/2026 23:{minute}" for minute in (10, 15, 27, 58)))
    assert failure(text).question.choice == "interval"
    series = load(text, interval=300)
    assert (series.summary().duration_s, codes(series)) == (1200, ["gap"])


def test_levels_outside_the_useful_range_are_left_out_and_reported():
    series = load(table("LAeq", 25, "24,9", 130, "130,1"), useful_range=(25, 130))
    assert series.laeq.tolist() == [25, 130]
    assert series.warnings[0].text().endswith("25 to 130 dB, were left out: 2, the first at 23:10:01.")
    assert refusal(table("LAeq", 10, 11), useful_range=(25, 130)).code == "all_outside_range"


def test_laeq_alone_may_be_asked_for():
    series = load(table("LAeq;LAFmax;LZeq 100 Hz", "50;60;40", "51;x;40"), laeq_only=True)
    assert (series.laeq.tolist(), series.lafmax, series.bands) == ([50, 51], None, {})
    assert refusal(table("LZeq 100 Hz", 40, 40), laeq_only=True).code == "no_laeq"
