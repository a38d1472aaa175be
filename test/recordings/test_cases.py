"""Small files in the shape of users' own, each of a kind that is easy to misread."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "fixtures" / "cases"
MYO = [0.008, -0.0589, 1.4366, -0.1571, 0.1009, 0.0304, 0.0625, -0.058]


@pytest.mark.parametrize(
    ("command", "rate", "channels", "samples", "means", "gestures"),
    [
        ("thousands_mixed.tsv --rate 1000", 1000, 2, 600, [1001.35, 1000.875], ""),
        ("thousands.tsv", 1000, 2, 600, [32897.3233, 32899.0733], ""),
        ("packed8x8 --rate 200 --layout packed:8", 200, 8, 1120, MYO, "0 1"),
        ("labview.lvm", 2000, 1, 1000, [0.05071], ""),
        ("arrays.json", 1000, 2, 400, [1799.4425, 1801.0675], "close"),
        ("axis_columns.csv --rate 100", 100, 1, 600, [399.91], "rest close"),
        ("trial_per_row.csv --rate 200 --layout trials", 200, 1, 4800, [-0.00014], ""),
        ("record_many_gaps.csv", 50, 1, 300, [59.6767], ""),
        ("backlog --pattern {gesture}/*.csv", 10, 1, 220, [655.2455], "close rest"),
        ("loop_speeds_up.csv", pytest.approx(370, abs=1), 1, 3600, [264.6125], ""),
        ("ragged_columns.txt --rate 1000", 1000, 1, 1000, [134.079], ""),
        ("ragged_columns.txt --rate 1000 --channels 1", 1000, 1, 1000, [134.079], ""),
        ("one_matrix.mat --rate 200", 200, 8, 500, [], "6"),
        ("spiker.wav", 44100, 1, 4410, [-23.0834], ""),
        ("myo_int16.dat --rate 200 --layout int16:8", 200, 8, 1000, [-0.077], ""),
        ("analogs.c3d", 2000, 2, 1000, [], ""),
    ],
)
def test_the_right_values(cli, command, rate, channels, samples, means, gestures):
    name, *options = command.split()
    code, out, err = cli("inspect", "--json", CASES / name, *options)
    assert code == 0, err
    found = json.loads(out)
    assert (found["rate"], len(found["channels"]), found["samples"]) == (rate, channels, samples)
    assert found["mean"][: len(means)] == pytest.approx(means, abs=1e-4)
    assert found["gestures"] == gestures.split()


@pytest.mark.parametrize(
    ("command", "rate", "channels", "samples", "fact", "values"),
    [
        ("brainflow.txt", 200, 4, 800, "mean", [2899.99]),
        ("counter_wraps.txt", 1000, 2, 2500, "mean", [1.49]),
        ("chunk_times.csv", 200, 4, 2000, "std", [18.01]),
        ("named_columns.mat --rate 2000", 2000, 2, 3000, "channels", ["Flexor_emg"]),
        ("derived.c3d", 990, 2, 1980, "channels", ["CH1 Raw", "CH2 Raw"]),
        ("unnamed_imu.csv", 170, 4, 1700, "mean", [388.07]),
        ("unsigned_bytes.csv --rate 200", 200, 8, 1200, "std", [18.55, 9.50, 5.65]),
        ("alternate_lines.txt --rate 500 --layout turns:2", 500, 2, 1500, "mean", [512, 330.01]),
        ("nested.json", 400, 3, 800, "mean", [2100.06]),
        ("micro_sign.edf", 1000, 2, 2000, "std", [218.46, 95.75]),
    ],
)
def test_unbroken_recordings(cli, command, rate, channels, samples, fact, values):
    name, *options = command.split()
    found = json.loads(cli("inspect", "--json", CASES / name, *options)[1])
    assert (found["rate"], len(found["channels"]), found["samples"]) == (rate, channels, samples)
    assert (found[fact][: len(values)], found["gaps"]) == (pytest.approx(values, abs=0.006), 0)


def test_one_rigs_envelopes_at_two_rates(cli, tmp_path):
    folder, model = CASES / "loop_rates", tmp_path / "a.model"
    for taught, played in [(folder / "monday.csv", "tuesday"), (folder, "monday")]:
        assert cli("train", taught, "-o", model, "--force")[0] == 0
        scores = json.loads(cli("evaluate", model, folder / f"{played}.csv", "--json")[1])
        assert scores["balanced_accuracy"] > 0.95
        assert ",close,close," in cli("predict", model, folder / f"{played}.csv")[1]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("packed8x8 --rate 200", "8 samples of 8 channels. Unpack them with --layout packed:8"),
        ("trial_per_row.csv --rate 200", "--layout trials"),
        ("myo_int16.dat --rate 200", "--layout int16:8"),
        ("record_many_gaps.csv", "299 gaps"),
        ("backlog --pattern {gesture}/*.csv", "close/1.csv: The times are uneven"),
        ("loop_speeds_up.csv", "The rate changes briefly"),
        ("axis_columns.csv --rate 100", "X-axis, Y-axis, Z-axis"),
        ("alternate_lines.txt --rate 500", "--layout turns:2"),
        ("unsigned_bytes.csv --rate 200", "255 is read as -1"),
        ("derived.c3d", "derived from other channels: CH1 activated, CH2 activated"),
        ("thousands.tsv", "33.016 is 33016"),
    ],
)
def test_the_user_is_told(cli, command, words):
    name, *options = command.split()
    assert words in cli("inspect", CASES / name, *options)[2]
