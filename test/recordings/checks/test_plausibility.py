import numpy as np
import pytest

from emg_prosthesis.recordings import ReadOptions, read_recording
from emg_prosthesis.recordings.checks.plausibility import find_doubts
from support.tables import noise, table

X = noise(2000)
COUNT = np.arange(2000)
LABELS = np.repeat(["rest", "close"] * 2, 500)
SETS = "3dc biopatrec chores ciil combined contraction-intensity myo-readings myoup postures"
LOUD = X * np.where(LABELS == "close", 5, 1)[:, None]


def doubts(*columns):
    samples = np.column_stack(columns).astype(float)
    names = tuple(f"ch{number + 1}" for number in range(samples.shape[1]))
    return find_doubts(samples, names, ReadOptions())


@pytest.mark.parametrize(
    ("column", "words"),
    [
        (COUNT / 2000, "counter"),
        (COUNT % 256, "counter"),
        (-7 * COUNT, "counter"),
        (COUNT // 4, "ramp"),
        (np.cumsum(np.abs(X[:, 1])), "ramp"),
        (np.roll(X[:, 0], 1), "delayed copy"),
        (np.roll(X[:, 0], 20), "delayed copy"),
    ],
)
def test_what_is_no_emg(column, words):
    (doubt,) = doubts(X[:, 0], column)
    assert doubt.certain
    assert doubt.text.startswith("ch2 looks like")
    assert words in doubt.text
    assert "--channels 'ch1'" in doubt.text


def test_thousands_that_another_program_took_for_decimals():
    counts = (X[:, 0] + 1000).round()
    (doubt,) = doubts(np.where(counts < 1000, counts, counts / 1000))
    assert doubt.certain
    assert "thousands" in doubt.text


def test_what_is_only_odd():
    axes = np.sin(COUNT / 90), np.cos(COUNT / 70)
    assert [doubt.certain for doubt in doubts(X, X[:, 0]) + doubts(X, *axes)] == [False, False]


def test_motion_beside_an_envelope():
    (doubt,) = doubts(300 * np.sin(COUNT / 200) ** 2, *(np.sin(COUNT / k) for k in (7, 9, 11)))
    assert "accelerometer" in doubt.text
    assert "--channels 'ch1'" in doubt.text


def test_what_sensors_do_give():
    smooth = 300 * np.sin(COUNT / 200) ** 2
    decay = np.round(900 * np.exp(-(COUNT % 500) / 80))
    assert not doubts(X.clip(-20, 20), COUNT * 0, smooth, smooth.round(), decay)
    gains = np.random.default_rng(0).uniform(0.5, 2, 64)
    assert not doubts(noise(2000, 64) * gains + noise(2000, 1, seed=1))


@pytest.mark.parametrize("name", SETS.split())
def test_real_recordings_raise_no_doubt(data, name):
    files = sorted(f for f in data(name).rglob("*") if f.suffix in (".csv", ".txt", ".mat"))
    files = [file for file in files if file.stat().st_size > 10_000]
    for file in files[:: len(files) // 2]:
        recording = read_recording(file, ReadOptions(fallback_rate=200))
        assert not find_doubts(recording.samples, recording.channels, ReadOptions())


def test_a_real_armband_packed_into_rows(data):
    file = min(data("myo-readings").rglob("1.txt"))
    samples = read_recording(file, ReadOptions(200)).samples[:8000]
    for count in (2, 8, 25):
        (doubt,) = doubts(samples.reshape(-1, 8 * count))
        assert "--layout packed:8" in doubt.text


@pytest.mark.parametrize(("channels", "count"), [(1, 8), (1, 20), (2, 5)])
def test_a_few_real_samples_in_each_row(data, channels, count):
    file = min(data("3dc").rglob("3dc_EMG_gesture_0_7.txt"))
    samples = read_recording(file, ReadOptions(1000)).samples[:4000, :channels]
    (doubt,) = doubts(samples.reshape(-1, channels * count))
    assert "--layout packed" in doubt.text


def test_gravity_is_left_out_with_the_other_axes():
    (doubt,) = doubts(X, np.sin(COUNT / 90), np.cos(COUNT / 70), 9.8 + np.sin(COUNT / 50))
    assert "--channels 'ch1,ch2'" in doubt.text


def test_train_refuses_until_the_user_has_chosen(cli, tmp_path):
    file, model = tmp_path / "a.csv", tmp_path / "a.model"
    file.write_text(table(*LOUD.T, COUNT * 2, LABELS, header="ch1,ch2,ch3,gesture"))
    assert "ch3 looks like a counter" in cli("inspect", file, "--rate", 500)[2]
    code, _, err = cli("train", file, "--rate", 500, "-o", model)
    assert (code, model.exists()) == (2, False)
    assert "--channels 'ch1,ch2'" in err
    assert cli("train", file, "--rate", 500, "-o", model, "--channels", "ch1,ch2")[0] == 0
