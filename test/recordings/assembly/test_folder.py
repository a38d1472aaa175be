import json

import numpy as np
import pytest

from benchmarks.sets import datasets
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, read_recording
from support.tables import noise, notes, spans, table

X = noise(50)


def files(folder, *names, text=None):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text or table(*X.T))


def labels(recording):
    return [span[2:] for span in spans(recording)]


def assert_same_contractions(recording, parts):
    ours = {s[2:]: recording.samples[s[0] : s[1]] for s in spans(recording)}
    assert len(ours) == len(parts) == len(recording.breaks) + 1
    for part in parts:
        np.testing.assert_array_equal(ours[labels(part)[0]], part.samples)
        assert recording.rate == part.rate


def test_3dc(data):
    subject = data("3dc") / "Participant1"
    recording = read_recording(subject / "train")
    assert_same_contractions(recording, datasets.three_dc(subject, "train"))


def test_ciil_takes_its_names_from_the_metadata(data):
    subject = data("ciil") / "ElectrodeShift/subject0"
    recording = read_recording(subject / "training", ReadOptions(rate=200))
    assert_same_contractions(recording, datasets.ciil(subject, "training"))


def test_contraction_intensity_at_one_effort(data):
    subject = data("contraction-intensity") / "S1"
    recording = read_recording(subject, ReadOptions(pattern="*_50P_*"))
    assert_same_contractions(recording, datasets.force(subject, "50P"))


def test_myo_readings(data):
    session = data("myo-readings") / "_readings_right_hand/19999-2"
    options = ReadOptions(rate=200, labels=",".join(f"{n}={g}" for n, g in enumerate(datasets.MYO)))
    one = read_recording(session / "2.txt", options)
    expected = datasets.myo_stream(session, 2)
    np.testing.assert_array_equal(one.samples, expected.samples)
    assert [span[:3] for span in spans(one)] == [span[:3] for span in spans(expected)]
    assert one.breaks == (12321,)
    assert "line 12322" in notes(one)
    whole = read_recording(session, options)
    assert (whole.gestures, len(whole.channels)) == (datasets.MYO, 8)


def test_a_pattern(tmp_path):
    files(tmp_path, "wrist_flexion_10.csv", "wrist_flexion_2.csv", "other.csv", "._open_1.csv")
    recording = read_recording(tmp_path, ReadOptions(200, pattern="{gesture}_{repetition}"))
    assert spans(recording) == [(0, 50, "wrist_flexion", 2), (50, 100, "wrist_flexion", 10)]
    assert recording.breaks == (50,)
    assert "other.csv" in notes(recording)


def test_a_folder_for_each_gesture(tmp_path):
    files(tmp_path, "Open/a.csv", "Open/b.csv", "rest/a.csv")
    recording = read_recording(tmp_path, ReadOptions(200, pattern="{gesture}/*.csv"))
    assert labels(recording) == [("open", 1), ("open", 2), ("rest", 1)]


def test_libemgs_own_collection_and_one_file_of_it(tmp_path):
    files(tmp_path, "C_0_R_0_emg.csv", "C_1_R_0_emg.csv", "C_1_R_0_imu.csv")
    details = {"class_map": {"0": "Hand_Close", "1": "No_Motion"}}
    (tmp_path / "collection_details.json").write_text(json.dumps(details))
    assert read_recording(tmp_path, ReadOptions(200)).gestures == ("close", "rest")
    one = read_recording(tmp_path / "C_0_R_0_emg.csv", ReadOptions(200, labels="0=fist"))
    assert labels(one) == [("fist", 0)]


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [("", "hold no labels.*--pattern"), ("x{gesture}", "No file fits"), ("{gestrue}", "no field")],
)
def test_names_that_tell_nothing(tmp_path, pattern, cause):
    files(tmp_path, "a.csv", "b.csv")
    with pytest.raises(EmgError, match=cause):
        read_recording(tmp_path, ReadOptions(200, pattern=pattern))


@pytest.mark.parametrize("header", ["# fs=200\nb,a", "# fs=500\na,b"])
def test_files_that_do_not_belong_together(tmp_path, header):
    files(tmp_path, "close.csv", text=table(*X.T, header="# fs=200\na,b"))
    files(tmp_path, "open.csv", text=table(*X.T, header=header))
    with pytest.raises(EmgError, match=r"open\.csv.*close\.csv"):
        read_recording(tmp_path, ReadOptions(pattern="{gesture}"))
