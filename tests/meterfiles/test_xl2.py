from datetime import datetime

import pytest

from noiseapp.meterfiles import read
from tests.meterfiles.tables import codes, failure


def xl2(*rows, interval="00:00:01", start="10:00:00", setting="Profile:|Night", end="\n"):
    lines = [
        "XL2 Broadband Logging:||made-up.txt",
        "# Hardware Configuration",
        "|Device Info:|XL2, SNo. A2A-00001-E0, FW4.00",
        f"|Log-Interval:|{interval}",
        f"|{setting}",
        f"|Start:|2026-03-02, {start}",
        "# Broadband LOG Results",
        *(row if row.startswith("#") else f"|{row}" for row in rows),
    ]
    return ("\n".join(lines) + end).replace("|", "\t").encode()


def log(headings, *values, **options):
    rows = (f"2026-03-02|10:00:{second:02}|{row}" for second, row in enumerate(values, 1))
    return xl2(f"Date|Time|{headings}", *rows, **options)


def refusal(data):
    return failure(data).phrase.code


@pytest.mark.parametrize(("old", "new"), [(b"\n", b"\n"), (b"\n", b"\r\n"), (b"\t", b";"), (b" ", b"\xc2\xa0")])
def test_a_log_stamps_the_end_and_only_dt_columns_are_samples(old, new):
    data = log("LAeq|LCeq_dt|LAFmax|LAFmax_dt|LAeq_dt", "60.0|80.0|70.0|70.0|60.0", "57.4|80.0|70.0|55.0|50.0")
    series = read(data.replace(old, new))
    assert (series.format, series.serial, series.warnings) == ("nti_xl2", "A2A-00001-E0", ())
    assert series.summary().start == datetime(2026, 3, 2, 10)
    assert (series.laeq.tolist(), series.lafmax.tolist()) == ([60, 50], [70, 55])


def test_a_log_with_only_the_running_total_is_refused():
    assert refusal(log("LAeq|LAFmax", "60.0|70.0", "57.4|70.0")) == "no_interval_laeq"


def test_a_running_maximum_is_not_lafmax():
    assert read(log("LAeq_dt|LAFmax", "60.0|70.0", "50.0|70.0")).lafmax is None


def test_marked_and_empty_rows_are_left_out_and_reported():
    series = read(
        log(
            "LAeq_dt|Low(eq/peak)|Overload|Pause",
            *("50.0|---/---||", "130.0|---/---|OVLD|", "12.0|LOW/---||", "70.0|---/---||Pause"),
            *("-.-|---/---||", "51.0|---/LOW||"),
        )
    )
    assert series.laeq.tolist() == [50, 51]
    assert [(w.code, w.values["count"]) for w in series.warnings] == [("marked", 3), ("missing", 1)]


def test_the_row_for_the_whole_period_is_not_a_sample():
    footer = ("# Broadband LOG Results over whole log period", "2026-03-02|10:00:02|99.0", "#CheckSum", "AB12")
    series = read(xl2("Date|Time|LAeq_dt", "2026-03-02|10:00:01|50.0", *footer))
    assert (series.laeq.tolist(), series.warnings) == ([50], ())


def test_the_first_and_last_rows_may_be_shorter_than_the_interval():
    rows = [f"2026-03-02|{time}|50.0" for time in ("10:01:00", "10:02:00", "10:02:06")]
    series = read(xl2("Date|Time|LAeq_dt", *rows, interval="00:01:00", start="10:00:40"))
    assert (series.seconds.tolist(), series.warnings) == ([20, 60, 6], ())


def test_a_log_of_tenths_of_a_second_is_read():
    rows = [f"2026-03-02|10:00:00.{tenth}|50.0" for tenth in (1, 2, 3)]
    summary = read(xl2("Date|Time|LAeq_dt", *rows, interval="00:00:00.1")).summary()
    assert (summary.start, summary.interval_s, summary.duration_s) == (datetime(2026, 3, 2, 10), 0.1, 0.3)


def test_a_level_cut_short_by_a_power_failure_is_left_out():
    series = read(log("LAeq_dt|LZeq_dt", "90.5|95.0", "9", end=""))
    assert (series.laeq.tolist(), codes(series)) == ([90.5], ["missing"])


def test_two_logs_in_one_file_are_refused():
    assert refusal(log("LAeq_dt", "50.0") + log("LCeq_dt", "70.0")) == "second_table"


def test_rows_after_a_stray_section_are_not_dropped_in_silence():
    rows = [f"2026-03-02|10:00:0{second}|50.0" for second in (1, 2, 3)]
    assert refusal(xl2("Date|Time|LAeq_dt", rows[0], "# a note", *rows[1:])) == "second_table"


def test_a_report_weighs_each_row_by_its_own_length():
    summary = read(
        xl2(
            "Start||Stop|",
            "Date|Time|Date|Time|LAeq|LAFmax",
            "2026-03-02|23:59:00|2026-03-03|00:00:30|50.0|58.0",
            "2026-03-03|00:00:30|2026-03-03|00:00:40|60.0|66.0",
        )
    ).summary()
    assert (summary.duration_s, summary.interval_s, summary.lafmax) == (100, None, 66)
    assert summary.laeq == pytest.approx(52.79, abs=0.005)


def spectrum(quantities, bands, levels, **options):
    return xl2(f"||{quantities}", f"Date|Time|{bands}", f"2026-03-02|10:00:01|{levels}", **options)


def test_of_several_band_quantities_only_the_intervals_leq_is_read():
    quantities = "|LZFmax_dt|LZFmax_dt||LZeq_dt|LZeq_dt||LZeq|LZeq"
    series = read(spectrum(quantities, "|".join(["Band [Hz]|100.0|125.0"] * 3), "|70|71||60|61||50|51"))
    assert (series.laeq, series.summary().bands) == (None, {"100": 60, "125": 61})


def test_a_weighted_bands_become_z_weighted_from_20_hz():
    series = read(spectrum("LAeq_dt|LAeq_dt|LAeq_dt", "16.0|100.0|1000.0", "5.0|40.0|40.0"))
    assert series.summary().bands == pytest.approx({"100": 59.1, "1000": 40})


def test_an_octave_log_is_refused():
    octaves = ("LZeq_dt|LZeq_dt", "125.0|250.0", "40.0|40.0")
    assert refusal(spectrum(*octaves, setting="Resolution:|1/1 Octave")) == "not_third_octaves"
    assert refusal(spectrum(*octaves)) == "no_interval_laeq"


def test_a_spectrum_report_with_no_times_is_refused():
    assert refusal(xl2("Band [Hz]|100.0|125.0", "LZeq|40.0|41.0")) == "xl2_unsupported"


def test_a_spectrum_report_is_one_row_from_its_start_to_its_end():
    rows = ("Band [Hz]|100.0|125.0", "|[dB]|[dB]", "LZFmax|60.0|61.0", "LZeq|40.0|41.0")
    summary = read(xl2(*rows, setting="End:|2026-03-02, 10:05:00")).summary()
    assert (summary.start, summary.duration_s) == (datetime(2026, 3, 2, 10), 300)
    assert summary.bands == {"100": 40, "125": 41}
