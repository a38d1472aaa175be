"""Files that keep their names in odd places, nest their records, or bend their standard."""

import json
import struct
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from emg_prosthesis.recordings import ReadOptions, read_recording
from support.needs import need_module
from support.tables import noise, read_text, spans

X = noise(400)
TIMES = (1.7e9 + np.arange(400) / 200).tolist()
CASES = Path(__file__).parents[2] / "fixtures" / "cases"
NAMES = ["FCR", "ECR", "acc_x", "acc_y", "acc_z"]


@pytest.mark.parametrize("key", ["labels", "header", "colnames", "muscles"])
@pytest.mark.parametrize(("signal", "names"), [("emg", NAMES), ("data", ", ".join(NAMES))])
def test_names_beside_a_matrix(tmp_path, key, signal, names):
    savemat(tmp_path / "a.mat", {signal: np.c_[X, noise(400, 3, 1)], key: names, "fs": 200})
    recording = read_recording(tmp_path / "a.mat")
    assert (recording.channels, recording.samples.tolist()) == (("FCR", "ECR"), X.tolist())


@pytest.mark.parametrize(
    "record",
    [
        lambda time, row: [time, row],
        lambda time, row: [[[row[0]], [row[1]]], time, "close"],
        lambda time, row: [time, {"emg": row, "acc": [0, 0, 9.8]}],
        lambda time, row: {"time": time, "data": {"values": row}},
        lambda time, row: {"host": time, "v": row},
        lambda time, row: [{"a": row[0], "b": row[1]}, time],
    ],
)
@pytest.mark.parametrize("wrap", [lambda rows: rows, lambda rows: {"session": {"log": rows}}])
def test_nested_records(tmp_path, record, wrap):
    recording = read_text(tmp_path, json.dumps(wrap(list(map(record, TIMES, X.tolist())))))
    assert (recording.rate, recording.samples.tolist()) == (200, X.tolist())


@pytest.mark.parametrize(
    "content",
    [
        dict(zip(map(str, TIMES), X.tolist(), strict=True)),
        [[TIMES[start], X[start : start + 2].tolist()] for start in range(0, 400, 2)],
    ],
    ids=["times as keys", "chunks"],
)
def test_other_ways_to_stamp_records(tmp_path, content):
    recording = read_text(tmp_path, json.dumps(content))
    assert (recording.rate, recording.samples.tolist(), recording.breaks) == (200, X.tolist(), ())


@pytest.mark.parametrize("kind", [int, float])
def test_a_word_among_the_numbers_is_a_gap_and_costs_no_channel(tmp_path, kind):
    rows = [list(map(kind, row)) for row in X.tolist()]
    rows[100][0] = "n/a"
    recording = read_text(tmp_path, json.dumps(list(zip(rows, TIMES, strict=True))))
    assert (recording.samples.tolist(), recording.breaks) == (rows[:100] + rows[101:], (100,))


def test_a_torn_record_is_a_gap(tmp_path):
    records = list(zip(TIMES, X.tolist(), strict=True))
    records[100], records[200] = [TIMES[100]], [TIMES[200], [1.0]]
    assert read_text(tmp_path, json.dumps(records)).breaks == (100, 199)


@pytest.mark.parametrize("board", ["CYTON_BOARD", "CYTON_DAISY_BOARD", "GFORCE_PRO_BOARD"])
def test_brainflows_own_file(tmp_path, board):
    brainflow = need_module("brainflow")
    about = brainflow.BoardShim.get_board_descr(brainflow.BoardIds[board].value)
    rows, count = noise(about["num_rows"], 400), np.arange(400)
    rows[about["package_num_channel"]], rows[about["marker_channel"]] = count % 256, 0
    rows[about["timestamp_channel"]] = 1.7e9 + count / about["sampling_rate"]
    brainflow.DataFilter.write_file(rows, str(tmp_path / "a.csv"), "w")
    text = (tmp_path / "a.csv").read_text().replace("\n", "\t\n") + "\n\n"
    recording = read_text(tmp_path, text)
    assert (recording.rate, recording.breaks) == (about["sampling_rate"], ())
    np.testing.assert_allclose(recording.samples, rows[about["emg_channels"]].T)


@pytest.mark.parametrize(
    ("place", "text"),
    [(8, "Jürgen"), (168, "2024/1/2"), (176, " " * 8), (184, "0   "), (236, "-1"), (244, "1,0")],
)
def test_edf_headers_as_devices_write_them(tmp_path, place, text):
    content = bytearray((CASES / "micro_sign.edf").read_bytes())
    content[place : place + len(text)] = text.encode("cp1252")
    recording = read_text(tmp_path, bytes(content))
    assert recording.rate == 1000
    assert recording.samples.std(axis=0) == pytest.approx([218.46, 95.75], abs=0.01)


def test_discontinuous_edf(tmp_path):
    pyedflib = need_module("pyedflib")
    with pyedflib.EdfWriter(str(tmp_path / "a.edf"), 2) as file:
        for index, label in enumerate(["EMG1", "EMG1 Acc X"]):
            file.setLabel(index, label)
            file.setSamplefrequency(index, 200)
        file.writeSamples(list(X.T.copy() / 300))
        file.writeAnnotation(7.5, 0.25, "close")
    content = (tmp_path / "a.edf").read_bytes().replace(b"EDF+C", b"EDF+D")
    recording = read_text(tmp_path, content.replace(b"+1\x14\x14", b"+7\x14\x14"))
    assert (recording.channels, recording.breaks) == (("EMG1",), (200,))
    assert spans(recording) == [(300, 350, "close", 1)]


def test_c3d_with_a_repeated_parameter_and_too_few_blocks(tmp_path):
    need_module("c3d")
    content = bytearray((CASES / "analogs.c3d").read_bytes())
    start = content.index(b"RATE", 512) - 2
    stop = start + 6 + struct.unpack_from("<H", content, start + 6)[0]
    end = 512 + 512 * content[514]
    assert not any(content[end - (stop - start) - 2 : end])
    content[stop:end] = content[start : end - (stop - start)]
    content[514] = 1
    whole = read_recording(CASES / "analogs.c3d", ReadOptions())
    assert read_text(tmp_path, bytes(content)).samples.tolist() == whole.samples.tolist()
