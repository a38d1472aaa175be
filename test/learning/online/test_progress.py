from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.learning.online.profiles.progress import (
    MOST_DAYS,
    MOST_ROWS_A_DAY,
    TEST_RATE,
    Tally,
    add_progress,
    erase_progress,
    parse_progress,
    progress_text,
    read_progress,
)

DAY = date(2027, 1, 14)


def test_uses_holds_and_wearing_time_are_counted_as_a_wearer_would_count_them():
    tally, now = Tally(), 0.0
    for action, reason, seconds in (
        ("rest", "starting", 0.1),  # no hold: every movement begins so
        ("close", "", 1),
        ("rest", "unsure", 0.1),  # a stutter, and not a second use
        ("close+pronation", "", 1),
        ("rest", "", 1),
        ("close", "", 1),
        ("rest", "unsure", 0.2),
        ("rest", "too weak", 1),
        ("rest", "", 0.1),
        ("rest", "Electrode 2 is flat. Check it.", 1),
        (None, "", 60),  # the sensor is off
        ("rest", "", 0.5),
    ):
        for _ in range(round(seconds / 0.025)):
            now += 0.025
            if action:
                tally.decision(action, reason, now)
    assert {key[1:]: value for key, value in tally.take(DAY).items()} == {
        ("wearing_seconds", ""): pytest.approx(6.95),
        ("uses", "close"): 2,
        ("uses", "pronation"): 1,
        ("holds", "too weak"): 1,
        ("holds", "bad signal"): 1,
    }
    assert not tally.take(DAY)


def test_counts_add_up_and_a_test_keeps_its_last_result(tmp_path):
    uses, test = (str(DAY), "uses", '=a,"b"'), (str(DAY), TEST_RATE, "tac")
    for value in (1.0, 0.5):
        add_progress(tmp_path / "file", {uses: value, test: value})
    assert read_progress(tmp_path / "file") == {uses: 1.5, test: 0.5}
    assert "\"'=a," in (tmp_path / "file").read_text()


def test_a_file_that_a_spreadsheet_has_rewritten_is_kept_until_the_progress_is_erased(tmp_path):
    path, theirs = tmp_path / "progress.csv", "day;measure;name;value\n14.01.2027;uses;close;3\n"
    path.write_text(theirs)
    for _ in range(2):
        add_progress(path, {(str(DAY), "uses", "open"): 1.0})
    assert (tmp_path / "progress.unread.csv").read_text() == theirs
    erase_progress(path)
    assert not list(tmp_path.glob("progress*"))


def test_the_file_keeps_the_newest_year_and_a_bounded_day():
    days = [str(DAY + timedelta(number)) for number in range(MOST_DAYS + 5)]
    rows = {(day, "wearing_seconds", ""): 1.0 for day in days}
    rows |= {(days[-1], "uses", str(number)): 1.0 for number in range(300)}
    kept = parse_progress(progress_text(rows))
    assert len(kept) == MOST_DAYS - 1 + MOST_ROWS_A_DAY
    assert [day for day, measure, _ in kept if measure == "wearing_seconds"] == days[5:]


@given(st.text() | st.from_regex(r"2027-01-1[35],uses,.*,(nan|inf|-1|1e99|2)", fullmatch=True))
def test_a_bad_line_costs_no_other(line):
    rows = parse_progress(f"{line}\n2027-01-14,uses,close,3\n")
    assert rows[str(DAY), "uses", "close"] == 3
    assert parse_progress(progress_text(rows)) == rows


def test_a_days_last_test_leaves_nothing_of_the_one_before(tmp_path):
    rate, time = (("2027-01-14", f"test_completion_{name}", "tac") for name in ("rate", "time"))
    add_progress(tmp_path / "progress.csv", {rate: 1.0, time: 2.5})
    add_progress(tmp_path / "progress.csv", {rate: 0.0, time: float("nan")})
    assert read_progress(tmp_path / "progress.csv") == {rate: 0.0}


def test_a_stop_is_no_refusal_to_follow():
    tally = Tally()
    for step, reason in enumerate(["stopped"] * 40 + ["unsure"] * 40 + [""]):
        tally.decision("rest", reason, step / 40)
    assert [key[1:] for key in tally.take(date.today())][1:] == [("holds", "unsure")]
