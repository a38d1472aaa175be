import csv
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import Contraction, Recording, read_recording, write_recording
from emg_prosthesis.recordings.writing import write_pieces
from support.needs import need_module
from support.tables import noise

NAMES = ["rest", "open", "=1+1", "-1", 'a,"b"', "x;=2", "détente", "#1", "7"]


@st.composite
def recordings(draw):
    length, count = draw(st.integers(40, 300)), draw(st.integers(1, 3))
    samples = noise(length, count, draw(st.integers(0, 9))) / draw(st.sampled_from([1, 3, 7e9]))
    edges = sorted(draw(st.sets(st.integers(0, length), max_size=6)))
    labels = tuple(
        Contraction(start, stop, name, repetition)
        for repetition, (start, stop) in enumerate(pairwise(edges))
        if (name := draw(st.sampled_from(["", *NAMES])))
    )
    return Recording(
        samples,
        draw(st.sampled_from([20.0, 200.0, 512.0, 1000.0, 1259.259, 2148.1481, 20000.0])),
        ("@flexor", "ch2", "Ext, left")[:count],
        labels,
        tuple(sorted(draw(st.sets(st.integers(1, length - 1), max_size=5)))),
        synthetic=draw(st.booleans()),
    )


@pytest.mark.parametrize("suffix", ["csv", "mcap"])
@given(recordings())
def test_round_trip(tmp_path, suffix, recording):
    if suffix == "mcap":
        need_module("mcap")
    write_recording(tmp_path / f"a.{suffix}", recording)
    back = read_recording(tmp_path / f"a.{suffix}")
    np.testing.assert_array_equal(back.samples, recording.samples)
    for field in ("rate", "channels", "contractions", "breaks", "synthetic"):
        assert getattr(back, field) == getattr(recording, field)


def test_the_csv_is_plain_and_holds_no_formula(tmp_path):
    recording = Recording(np.array([[-1.5], [2.0]]), 4.0, ("=a",), (Contraction(1, 2, "@b", 1),))
    write_recording(tmp_path / "a.csv", recording)
    assert list(csv.reader((tmp_path / "a.csv").read_text().splitlines())) == [
        ["time", "'=a", "gesture", "repetition"],
        ["0.0", "-1.5", "", ""],
        ["0.25", "2.0", "'@b", "1"],
    ]


def test_a_channel_with_a_reserved_name_comes_back(tmp_path):
    write_recording(tmp_path / "a.csv", Recording(noise(), 200, ("time", "acc_x")))
    np.testing.assert_array_equal(read_recording(tmp_path / "a.csv").samples, noise())


def test_a_failure_leaves_the_old_file(tmp_path):
    recording = Recording(noise(), 200, ("a", "b"))
    (tmp_path / "a.csv").write_text("old")

    def pieces():
        yield from (recording, replace(recording))
        raise EmgError("damaged")

    with pytest.raises(EmgError, match="damaged"):
        write_pieces(tmp_path / "a.csv", pieces(), labelled=False)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    with pytest.raises(EmgError, match=r"\.csv or \.mcap"):
        write_recording(tmp_path / "a.edf", recording)
