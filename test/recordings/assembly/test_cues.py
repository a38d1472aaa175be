"""Labels from a second file or a schedule, and files that are left out of a folder."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, read_recording
from support.tables import noise, read_text, spans, table

X = noise(1000)
TIMES = np.arange(1000) / 100
PLAIN = table(*X.T)
SPANS = [(100, 300, "rest", 1), (300, 450, "close", 1)]


def with_events(folder, events, text=PLAIN, **options):
    (folder / "events.txt").write_text(events)
    return read_text(folder, text, events=str(folder / "events.txt"), **options)


@pytest.mark.parametrize(
    "events",
    [
        "1,rest\n3,close\n4.5,\n",
        "1.0\t3.0\tRest\n3.0\t4.5\tClose\n",
        "onset\tduration\ttrial_type\tvalue\n1\t2\trest\t7\n3\t1.5\tclose\t8\n",
        "Gesture;Start (ms);End\nclose;3000;4500\nrest;1000;3000\n",
        "sample,label\n100,0\n300,1\n450,\n",
        "# prompts\n0:01 0:03 rest\n0:03 0:04.5 close\n",
        "1;3;0\n3;4,5;1\n",
    ],
)
def test_forms_of_events(tmp_path, events):
    assert spans(with_events(tmp_path, events, rate=100, labels="0=rest,1=close")) == SPANS


@pytest.mark.parametrize("origin", [0, 1.7e9])
def test_events_follow_the_files_clock_across_a_gap(tmp_path, origin):
    text = table(1.7e9 + TIMES + 5 * (TIMES >= 2), *X.T, header="time,ch1,ch2")
    events = f"{origin + 0.995},rest\n{origin + 7.995},close\n{origin + 9.495},\n"
    assert spans(with_events(tmp_path, events, text)) == SPANS


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ("", "no events"),
        ("1,rest\nsoon,close", "no time"),
        ("5,1,a", "duration"),
        ("99,a", "within"),
    ],
)
def test_events_that_cannot_be_used(tmp_path, events, words):
    with pytest.raises(EmgError, match=words):
        with_events(tmp_path, events, rate=100)


@given(st.text('0123456789.,;:\t\n e-#"onsetlabel', max_size=40))
def test_any_events_or_schedule_give_labels_or_words(tmp_path, text):
    with contextlib.suppress(EmgError):
        assert with_events(tmp_path, text, rate=100).contractions
    with contextlib.suppress(EmgError):
        assert read_text(tmp_path, PLAIN, rate=100, schedule=f"a={text}").contractions


def test_a_schedule_leaves_time_to_react(tmp_path):
    recording = read_text(tmp_path, PLAIN, rate=100, schedule="start=1,close=3,rest=3")
    assert spans(recording) == [
        (170, 400, "close", 1),
        (470, 700, "rest", 1),
        (770, 1000, "close", 2),
    ]


@pytest.fixture
def folder(tmp_path):
    for name in ("close.csv", "open.csv", "rest.csv", "old/pinch.csv", "bad_key.csv"):
        (tmp_path / "a" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "a" / name).write_text(PLAIN)
    return lambda **options: read_recording(tmp_path / "a", ReadOptions(100, **options))


def test_on_and_off_in_a_folder_without_some_files(folder):
    recording = folder(pattern="{gesture}.csv", schedule="on=5,off=5", exclude="old,BAD*")
    assert [span[2:] for span in spans(recording)] == [
        *[("close", 1), ("rest", 1), ("open", 1), ("rest", 2), ("rest", 3)]
    ]
    with pytest.raises(EmgError, match="No file fits --exclude"):
        folder(exclude="olde")
    with pytest.raises(EmgError, match="gives no gesture"):
        folder(schedule="on=5,off=5")


def test_each_file_has_its_own_events(folder, tmp_path):
    for name in ("close", "open"):
        (tmp_path / "a" / f"{name}_marks.csv").write_text(f"2,4,{name}\n")
    recording = folder(events="{name}_marks.csv", exclude="old,bad*,rest")
    assert spans(recording) == [(200, 400, "close", 1), (1200, 1400, "open", 1)]
    with pytest.raises(EmgError, match=r"no file of events .*bad_key_marks"):
        folder(events="{name}_marks.csv")
