import contextlib
import os
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, read_recording, stream_recording
from emg_prosthesis.recordings.formats.table import reader, text
from emg_prosthesis.recordings.pieces import joined
from support.tables import noise, notes, read_text, spans, table

X = noise(200)
PLAIN = table(np.arange(200) / 1000, *X.T, ["wrist_flexion"] * 200, header="time,a,b,gesture")
TORN = ["0.5,1", "0.5,,2,open", "0.5,nan,2,open", "0.5,1,inf,open", "0.5,1,2,open0.6,1,2,open"]
TORN += ["#N/A,1,2,open", "0.5,1_0,2,open", "\0\0\0", "\x85\xff garbage"]


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(text, "BLOCK_LENGTH", 300)
    monkeypatch.setattr(reader, "HEAD_LINES", 40)


@given(st.dictionaries(st.integers(1, 199), st.sampled_from(TORN), min_size=1, max_size=8))
def test_torn_lines_are_skipped_counted_and_leave_gaps(tmp_path, small_blocks, torn):
    header, *lines = PLAIN.splitlines()
    lines = [torn.get(index, line) for index, line in enumerate(lines)]
    recording = read_text(tmp_path, "\n".join([header, *lines, ""]))
    kept = np.delete(np.arange(200), list(torn))
    np.testing.assert_array_equal(recording.samples, X[kept])
    assert list(recording.breaks) == (np.flatnonzero(np.diff(kept) > 1) + 1).tolist()
    assert (recording.rate, spans(recording)) == (1000, [(0, len(kept), "wrist_flexion", 1)])
    (note,) = recording.notes
    assert f"Skipped {len(torn)} line" in note
    assert f"line {min(torn) + 2}." in note


@given(st.integers(len(PLAIN) // 4, len(PLAIN)))
def test_a_file_cut_anywhere_opens_with_no_new_label(tmp_path, length):
    recording = read_text(tmp_path, PLAIN[:length])
    assert len(recording.samples) >= PLAIN[:length].count("\n") - 1
    np.testing.assert_array_equal(recording.samples, X[: len(recording.samples)])
    assert recording.gestures == ("wrist_flexion",)


def test_zeros_left_by_a_power_cut(tmp_path):
    np.testing.assert_array_equal(read_text(tmp_path, PLAIN + "\0" * 2**20).samples, X)


def test_a_torn_first_line_is_counted(tmp_path):
    recording = read_text(tmp_path, "2\n" + table(*X.T), rate=1000)
    np.testing.assert_array_equal(recording.samples, X)
    assert "line 1." in notes(recording)


def test_a_column_that_is_mostly_empty_is_named(tmp_path):
    slow = [value if index % 10 == 0 else "" for index, value in enumerate(X[:, 1])]
    with pytest.raises(EmgError, match=r"Column b .* --channels"):
        read_text(tmp_path, table(X[:, 0], slow, header="a,b"), rate=1000)


def test_tables_run_together(tmp_path):
    once = table(*X.T, header="a,b")
    assert read_text(tmp_path, once * 2, rate=1000).breaks == (200,)
    with pytest.raises(EmgError, match="another order"):
        read_text(tmp_path, once + once.replace("a,b", "b,a"), rate=1000)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("time,a,b\n", "no rows"),
        ("This text has 1 number in each of its lines.\n" * 9, "no rows"),
        (bytes(range(256)) * 9, "not text"),
        (b"\x1f\x8b\x08", "Unpack"),
        ("1," * 10**6, "longer than the limit"),
        (("1.5," * 2000 + "\n") * 3, "limit of 1024"),
        (("1," * 5000 + "\n") * 3, "limit of 4096"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    with pytest.raises(EmgError, match=rf"signal\.txt.*{cause}"):
        read_text(tmp_path, content, rate=1000)


@pytest.mark.parametrize("rate", [0, -1, 1e9, float("nan")])
def test_rates_beyond_the_limits(tmp_path, rate):
    with pytest.raises(EmgError, match="limits"):
        read_text(tmp_path, PLAIN, rate=rate)


def test_a_missing_file_and_a_pipe(tmp_path):
    with pytest.raises(EmgError, match="Check the path"):
        read_recording(tmp_path / "none.csv")
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(EmgError, match="pipe"):
        read_recording(tmp_path / "pipe")


WORDS = ["time", "gesture", "rep", "a", "1", "0", "-2.5", "1e999", "10:00:01", "nan", "é", "\0"]
WORDS += [",", ",", ";", "\t", " ", "\n", "\n", '"', "#", ":", " -> ", "X[s]", "Devices", "{"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(WORDS), max_size=25), st.lists(st.sampled_from(WORDS), max_size=9))
def test_any_text_is_read_or_refused_in_words(tmp_path, start, row):
    with contextlib.suppress(EmgError):
        content = "".join(start) + ("".join(row) + "\n") * 20
        recording = read_text(tmp_path, content, fallback_rate=200)
        assert np.isfinite(recording.samples).all()
        assert recording.samples.shape[1] == len(recording.channels)


def test_pieces_join_up_to_the_whole(tmp_path, request):
    whole = read_text(tmp_path, PLAIN.replace("0.15,", "torn,"))
    request.getfixturevalue("small_blocks")
    pieces = list(stream_recording(tmp_path / "signal.txt"))
    assert len(pieces) > 10
    np.testing.assert_array_equal(joined(pieces).samples, whole.samples)
    assert (joined(pieces).breaks, joined(pieces).notes) == ((150,), whole.notes)


def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_LENGTH", 20_000)
    monkeypatch.setattr(reader, "HEAD_LINES", 1000)
    peaks = []
    for copies in (50, 500):
        (tmp_path / "long.csv").write_text(table(*X.T) * copies)
        tracemalloc.start()
        pieces = stream_recording(tmp_path / "long.csv", ReadOptions(rate=1000))
        assert sum(len(piece.samples) for piece in pieces) == 200 * copies
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]
