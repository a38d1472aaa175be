import numpy as np
import pytest

from emg_prosthesis.errors import EmgError
from support.tables import noise, notes, read_text, spans, table

X = noise(300)
COUNT = np.arange(300)
CLASSES = np.repeat([0, 2, 0], 100)
SPANS = [(0, 100, "0", 1), (100, 200, "2", 1), (200, 300, "0", 2)]


@pytest.mark.parametrize("name", [None, "", "Unnamed: 0", "Sample Index", "Zähler"])
@pytest.mark.parametrize(
    "column", [COUNT, COUNT % 256, COUNT % 16, COUNT * 5, COUNT / 200, 1.7e9 + COUNT // 4 / 50]
)
def test_counters_and_times_are_never_electrodes(tmp_path, name, column):
    header = "" if name is None else f"{name},flexor,extensor"
    recording = read_text(tmp_path, table(column, *X.T, header=header), rate=200)
    np.testing.assert_array_equal(recording.samples, X)
    assert recording.breaks == ()


@pytest.mark.parametrize("header", ["", "a,b,Bewegung", "ch1,ch2,y", "a,b,class_id"])
def test_whole_number_labels_are_never_an_electrode(tmp_path, header):
    recording = read_text(tmp_path, table(*X.T, CLASSES, header=header), rate=200)
    np.testing.assert_array_equal(recording.samples, X)
    assert spans(recording) == SPANS


def test_channels_overrides_a_guess(tmp_path):
    text = table(COUNT * 0, *X.T)
    assert "Column 1 is taken for labels" in notes(read_text(tmp_path, text, rate=200))
    recording = read_text(tmp_path, text, rate=200, channels="1-3")
    np.testing.assert_array_equal(recording.samples, np.c_[COUNT * 0, X])
    assert recording.contractions == recording.notes == ()


@pytest.mark.parametrize("header", ["", "ch1,ch2,ch3"])
def test_a_dead_electrode_stays_one(tmp_path, header):
    text = table(X[:, 0], COUNT * 0, X[:, 1], header=header)
    assert read_text(tmp_path, text, rate=200).channels == ("ch1", "ch2", "ch3")


def test_a_quiet_whole_number_signal_is_no_label(tmp_path):
    quiet = np.where(COUNT // 50 == 3, np.abs(X[:, 0]).astype(int) // 10, 0)
    assert read_text(tmp_path, table(X[:, 1], quiet), rate=200).channels == ("ch1", "ch2")


def test_two_possible_label_columns_are_left_to_the_user(tmp_path):
    text = table(*X.T, COUNT // 150, CLASSES)
    unsure = read_text(tmp_path, text, rate=200)
    assert (unsure.samples.shape[1], unsure.contractions) == (2, ())
    assert "--labels column=" in notes(unsure)
    assert spans(read_text(tmp_path, text, rate=200, labels="column=4")) == SPANS


def test_other_sensors_are_left_out_with_a_note(tmp_path):
    text = table(*X.T, *X.T, COUNT * 0 + 7, header="emg1,emg2,AccX,grip (N),subject")
    recording = read_text(tmp_path, text, rate=200)
    assert (recording.channels, recording.gestures) == (("emg1", "emg2"), ())
    assert "AccX, grip (N), subject" in notes(recording)


def test_no_lively_column_is_dropped_in_silence(tmp_path):
    recording = read_text(tmp_path, table(COUNT / 200, *X.T, header="time,T,flexor"))
    assert recording.rate == 200
    assert "electrodes: T." in notes(recording)


def test_names_are_preferred_to_numbers(tmp_path):
    text = table(*X.T, CLASSES, ["open"] * 300, header="a,b,label,label_name")
    assert read_text(tmp_path, text, rate=200).gestures == ("open",)


def test_a_signal_called_sample(tmp_path):
    text = table(COUNT / 200, X[:, 0], header="time,sample")
    assert read_text(tmp_path, text).channels == ("sample",)


@pytest.mark.parametrize(
    ("asked", "names"), [("2,1", ("b", "a")), ("B", ("b",)), ("1-2", ("a", "b"))]
)
def test_channels_by_name_or_number(tmp_path, asked, names):
    recording = read_text(tmp_path, table(COUNT / 200, *X.T, header="time,a,b"), channels=asked)
    assert recording.channels == names
    np.testing.assert_array_equal(recording.samples, X[:, ["ab".index(name) for name in names]])


@pytest.mark.parametrize("asked", ["0", "9", "c", "1,a", "2-1"])
def test_wrong_channels(tmp_path, asked):
    with pytest.raises(EmgError, match="--channels"):
        read_text(tmp_path, table(*X.T, header="a,b"), rate=200, channels=asked)


def test_label_map(tmp_path):
    text = table(*X.T, CLASSES * 1.0, header="a,b,label")
    recording = read_text(tmp_path, text, rate=200, labels="0=, 2=Wrist Flexion")
    assert spans(recording) == [(100, 200, "wrist_flexion", 1)]
    assert "no name for 2" in notes(read_text(tmp_path, text, rate=200, labels="0=rest"))
    with pytest.raises(EmgError, match="0=rest"):
        read_text(tmp_path, text, rate=200, labels="rest,open")


def test_repetitions_part_contractions_and_spellings_do_not(tmp_path):
    labels = ["Wrist Flexion", "wrist_flexion"] * 150
    text = table(*X.T, labels, COUNT // 150 + 4, header="a,b,gesture,Rep")
    expected = [(0, 150, "wrist_flexion", 4), (150, 300, "wrist_flexion", 5)]
    assert spans(read_text(tmp_path, text, rate=200)) == expected


def test_ignored_labels_cannot_fail(tmp_path):
    text = table(*X.T, ["x" * 99] * 300, ["?"] * 300, header="a,b,gesture,repetition")
    with pytest.raises(EmgError, match="line 2"):
        read_text(tmp_path, text, rate=200)
    recording = read_text(tmp_path, text, rate=200, ignore_labels=True)
    assert (recording.channels, recording.contractions) == (("a", "b"), ())


def test_a_mistyped_label_is_pointed_out(tmp_path):
    text = table(*X.T, ["open"] * 299 + ["opne"], header="a,b,gesture")
    assert "'opne'" in notes(read_text(tmp_path, text, rate=200))
