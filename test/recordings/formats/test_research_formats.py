import datetime

import numpy as np
import pytest
from scipy.io import savemat

from benchmarks.sets import datasets
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, read_recording
from support.needs import need_module
from support.tables import noise, notes, spans

X = noise(3000, 2)


def labelled_samples(recording, gesture, repetition):
    label = next(
        c for c in recording.contractions if (c.gesture, c.repetition) == (gesture, repetition)
    )
    return recording.samples[label.start : label.stop]


def write_edf(path, kind):
    pyedflib = need_module("pyedflib")
    rates = {"EMG flexor": 1000, "Pulse": 10, "EMG extensor": 1000}
    with pyedflib.EdfWriter(str(path), 3, getattr(pyedflib, f"FILETYPE_{kind}PLUS")) as file:
        for index, (label, rate) in enumerate(rates.items()):
            file.setLabel(index, label)
            file.setSamplefrequency(index, rate)
            file.setPhysicalMaximum(index, 300)
            file.setPhysicalMinimum(index, -300)
        file.writeSamples([X[:, 0].copy(), np.zeros(30), X[:, 1].copy()])
        file.writeAnnotation(0.5, 1, "Wrist Flexion")
        file.writeAnnotation(0.1, -1, "start")
    return path


def test_real_edf(data):
    need_module("pyedflib")
    recording = read_recording(data("formats") / "edf")
    assert (recording.rate, recording.samples.shape) == (2000, (2000, 6))


@pytest.mark.parametrize("kind", ["EDF", "BDF"])
def test_edf_and_bdf_with_annotations_and_a_slow_signal(tmp_path, kind):
    recording = read_recording(write_edf(tmp_path / "no suffix", kind))
    np.testing.assert_allclose(recording.samples, X, atol=0.01)
    assert (recording.rate, spans(recording)) == (1000, [(500, 1500, "wrist_flexion", 1)])
    assert "Pulse" in notes(recording)


def test_edf_that_is_cut_off(tmp_path, capfd):
    path = write_edf(tmp_path / "cut.edf", "EDF")
    path.write_bytes(path.read_bytes()[:-500])
    recording = read_recording(path)
    np.testing.assert_allclose(recording.samples, X[:2000], atol=0.01)
    assert "cut off" in notes(recording)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("suffix", ["hea", "dat"])
def test_real_wfdb(data, suffix):
    need_module("wfdb")
    recording = read_recording(data("formats") / f"wfdb/emg_healthy.{suffix}")
    assert (recording.rate, recording.samples.shape) == (4000, (50860, 1))
    assert recording.samples[0, 0] == -333 / 10000


def test_wfdb_with_several_samples_a_frame_and_an_invalid_one(tmp_path):
    need_module("wfdb")
    (tmp_path / "r.hea").write_text("r 1 500 50\nr.dat 16x2 1/mV 16 0 0 0 0 EMG\n")
    with pytest.raises(EmgError, match=r"r\.dat is missing"):
        read_recording(tmp_path / "r.hea")
    values = np.arange(100, dtype="<i2")
    values[7] = -32768
    values.tofile(tmp_path / "r.dat")
    recording = read_recording(tmp_path / "r.hea")
    assert (recording.rate, recording.breaks) == (1000, (7,))
    np.testing.assert_array_equal(recording.samples[:, 0], np.delete(values, 7))


def test_real_ninapro(data):
    recording = read_recording(data("formats") / "ninapro/S1_E1_A1.mat")
    assert (recording.rate, recording.samples.shape) == (200, (130267, 16))
    assert recording.gestures == ("rest", *map(str, range(1, 13)))
    assert [c.repetition for c in recording.contractions if c.gesture == "5"] == [1, 2, 3, 4, 5, 6]


def test_ninapro_with_no_rate_and_labels_one_short(tmp_path):
    labels = np.repeat([0, 3, 0, 3], 750)[:-1]
    repetitions = np.repeat([0, 1, 0, 2], 750)[:-1]
    savemat(tmp_path / "a.mat", {"emg": X, "restimulus": labels, "rerepetition": repetitions})
    with pytest.raises(EmgError, match="--rate"):
        read_recording(tmp_path / "a.mat")
    recording = read_recording(tmp_path / "a.mat", ReadOptions(2000, labels="3=open"))
    expected = [("rest", 1), ("open", 1), ("rest", 2), ("open", 2)]
    assert [span[2:] for span in spans(recording)] == expected


def test_real_biopatrec_agrees_with_the_benchmarks(data):
    file = next(data("biopatrec").rglob("1.mat"))
    recording = read_recording(file)
    assert (recording.rate, len(recording.breaks), len(recording.gestures)) == (2000, 9, 11)
    for part in datasets.biopatrec(file):
        (label,) = part.contractions
        if label.gesture != "rest":
            ours = labelled_samples(recording, label.gesture, label.repetition + 1)
            np.testing.assert_array_equal(ours, part.samples)


def test_real_sapsanis_agrees_with_the_benchmarks(data):
    file = next(data("uci-sapsanis").rglob("male_1.mat"))
    recording = read_recording(file)
    assert (recording.rate, len(recording.contractions)) == (500, 180)
    for part in datasets.sapsanis(file):
        ours = labelled_samples(recording, part.gestures[0], part.contractions[0].repetition)
        np.testing.assert_array_equal(ours[500:], part.samples)


def test_a_matlab_file_of_another_kind(tmp_path):
    savemat(tmp_path / "a.mat", {"weights": X})
    with pytest.raises(EmgError, match="weights"):
        read_recording(tmp_path / "a.mat")


@pytest.mark.parametrize(("offset", "byte"), [(176, 0), (176, 14), (176, 255), (145, 8)])
def test_matlab_damage_that_would_crash_scipy(tmp_path, offset, byte):
    savemat(tmp_path / "a.mat", {"emg": X, "fs": 1000})
    content = bytearray((tmp_path / "a.mat").read_bytes())
    content[offset] = byte  # the type of the numbers, or the flag for complex ones
    (tmp_path / "a.mat").write_bytes(content)
    with pytest.raises(EmgError, match="malformed"):
        read_recording(tmp_path / "a.mat")


def write_workbook(path, sheets=("signal",)):
    book = need_module("openpyxl").Workbook()
    book.active.append(["Notes on subject 1"])
    for title in sheets:
        sheet = book.create_sheet(title)
        sheet.append(["Time", "a", "b", "Label"])
        for index, row in enumerate(X[:100].tolist()):
            time = datetime.time(10, 0, 0, index * 5000)
            sheet.append([time, *row, "Wrist Flexion" if index < 30 else None])
    book.save(path)
    return path


def test_workbook(tmp_path):
    recording = read_recording(write_workbook(tmp_path / "book.bin"))
    np.testing.assert_array_equal(recording.samples, X[:100])
    assert (recording.rate, spans(recording)) == (200, [(0, 30, "wrist_flexion", 1)])


def test_the_user_chooses_between_sheets(tmp_path):
    path = write_workbook(tmp_path / "book.xlsx", ("left", "right"))
    with pytest.raises(EmgError, match=r"'left', 'right'.*--pattern"):
        read_recording(path)
    assert len(read_recording(path, ReadOptions(pattern="right")).samples) == 100


@pytest.mark.parametrize("kind", ["edf", "xlsx", "mat"])
def test_damaged_files_are_refused_in_words(tmp_path, kind):
    path = tmp_path / f"a.{kind}"
    if kind == "mat":
        savemat(path, {"emg": X, "fs": 1000})
    else:
        write_edf(path, "EDF") if kind == "edf" else write_workbook(path)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(EmgError, match=rf"a\.{kind}.*damaged"):
        read_recording(path)
