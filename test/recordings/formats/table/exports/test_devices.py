import json

import numpy as np
import pytest

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, read_recording
from support.tables import noise, notes, read_text, spans, table

X = noise(60, 4)
COUNT = np.arange(60)


@pytest.mark.parametrize(
    ("file", "rate", "shape", "last_row_starts"),
    [
        ("opensignals-plux/1_1.txt", 1000, (6600, 2), [32864, 32704]),
        ("opensignals-bitalino/flexión.txt", 1000, (8550, 6), [517, 507]),
        ("delsys/truncated_trigno_sample.csv", 1259.259, (2519, 2), [0.0002955825, -1.762417e-05]),
        ("openbci/gui-v6.txt", 250, (2500, 8), [65116.46, 50929.52]),
        ("vicon/analogs.csv", 2000, (2000, 38), [-0.0207546, -0.010398]),
        ("myoware/serial-log.csv", 10, (741, 1), [336]),
        ("biosppy/emg_1.txt", 1000, (63880, 1), [2035]),
        ("uci-lobov/raw_data.txt", 1000, (20000, 8), [-2e-05, 2e-05]),
    ],
)
def test_real_exports(data, file, rate, shape, last_row_starts):
    recording = read_recording(data("formats") / file)
    assert (recording.rate, recording.samples.shape, recording.breaks) == (rate, shape, ())
    assert recording.samples[-1, :2].tolist() == last_row_starts


def test_doubts_about_real_exports_are_told(data):
    folder = data("formats")
    assert "--channels" in notes(read_recording(folder / "opensignals-bitalino/flexión.txt"))
    assert "uneven" in notes(read_recording(folder / "myoware/serial-log.csv"))


def test_class_0_is_unlabelled_in_lobovs_set_only(data, tmp_path):
    real = data("formats") / "uci-lobov/raw_data.txt"
    assert read_recording(real).gestures == ("1", "2", "3", "4")
    header = real.read_text().splitlines()[0]
    own = table(COUNT, *noise(60, 8).T, COUNT // 30, header=header, separator="\t")
    assert read_text(tmp_path, own).gestures == ("0", "1")


def test_delsys_signals_keep_their_own_rates(data):
    file = data("formats") / "delsys/truncated_trigno_sample.csv"
    with pytest.raises(EmgError, match="different rates"):
        read_recording(file, ReadOptions(channels="1,Mini sensor 10: ACC.X 10"))


def test_delsys_without_its_preamble(data, tmp_path):
    text = (data("formats") / "delsys/truncated_trigno_sample.csv").read_text()
    recording = read_text(tmp_path, text[text.index("X[s]") :])
    assert recording.samples.shape == (2519, 2)
    assert recording.rate == pytest.approx(1259.259, abs=0.01)


@pytest.mark.parametrize("times", [True, False])
def test_trigno_discover(tmp_path, times):
    slow = [*X[:7, 2], *[""] * 53]
    columns = [
        [
            "Avanti Sensor 1 (11)",
            "sensor mode: 65",
            "EMG 1 (mV)",
            "1259.2593 Hz",
            "0.000794 s",
            *X[:, 0],
        ],
        ["", "", "ACC X (G)", "148.1481 Hz", "0.00675 s", *slow],
        [
            "Avanti Sensor 2 (22)",
            "sensor mode: 65",
            "EMG 1 (mV)",
            "1259.2593 Hz",
            "0.000794 s",
            *X[:, 1],
        ],
    ]
    if times:
        clocks = [
            [*c[:2], f"{c[2][:5]} Time Series (s)", "", "", *COUNT / 1259.2593] for c in columns
        ]
        columns = [
            c for t, own in zip(clocks, columns, strict=True) for c in (t, ["", "", *own[2:]])
        ]
    header = "Application:, Trigno Discover (2.1)\nCollection Length (seconds):, 0.05"
    recording = read_text(tmp_path, table(*columns, header=header, separator=", "))
    assert recording.channels == tuple(f"Avanti Sensor {n} ({n}{n}): EMG 1 (mV)" for n in (1, 2))
    assert recording.rate == 1259.2593
    np.testing.assert_array_equal(recording.samples, X[:, :2])


def test_two_opensignals_devices(tmp_path):
    def device(position, sensors):
        columns = ["nSeq", "DI", "A1", "A2"]
        return {"position": position, "sampling rate": 100, "column": columns, "sensor": sensors}

    devices = {"b": device(1, ["ECG", "EMGBITREV"]), "a": device(0, ["EMG", "EDA"])}
    header = f"# OpenSignals Text File Format\n# {json.dumps(devices)}\n# EndOfHeader"
    columns = [COUNT % 16, COUNT * 0, *X.T[:2], COUNT % 16, COUNT * 0, *X.T[2:]]
    recording = read_text(tmp_path, table(*columns, header=header, separator="\t"))
    np.testing.assert_array_equal(recording.samples, X[:, [0, 3]])
    assert recording.rate == 100


def test_old_openbci_has_no_names(tmp_path):
    header = "%OpenBCI Raw EEG Data\n%\n%Sample Rate = 200.0 Hz\n%First Column = SampleIndex"
    columns = [COUNT, *X.T, *X.T[:3], ["18:51:16.059"] * 60]
    recording = read_text(tmp_path, table(*columns, header=header, separator=", "))
    np.testing.assert_array_equal(recording.samples, X)
    assert recording.rate == 200


def test_vicon_with_other_sections_and_a_force_plate(tmp_path):
    header = (
        "Devices\n1000\n,,Plate - Force,,Myon - Voltage\nFrame,Sub Frame,Fx,Fy,FCR,ECR\n,,N,N,V,V"
    )
    markers = table(COUNT, COUNT * 0, *X.T, header="Trajectories\n100\nFrame,Sub Frame,X,Y,Z,X")
    text = "\n".join([markers, table(COUNT // 10, COUNT % 10, *X.T, header=header), markers])
    recording = read_text(tmp_path, text)
    assert (recording.rate, recording.channels) == (1000, ("FCR", "ECR"))
    np.testing.assert_array_equal(recording.samples, X[:, 2:])


@pytest.mark.parametrize(
    ("form", "names"),
    [
        ("{},{}", ("ch1", "ch2")),
        ("{} {}", ("ch1", "ch2")),
        ("flex:{},ext:{}", ("flex", "ext")),
        ("Sensor 1: {}\tSensor 2: {}", ("Sensor 1", "Sensor 2")),
        ("a = {} b = {}", ("a", "b")),
    ],
)
@pytest.mark.parametrize("stamp", ["", "10:03:{:06.3f} -> "])
def test_arduino_logs(tmp_path, form, names, stamp):
    values = (X[:, :2] + 512).astype(int)
    lines = ["MyoWare is ready!", *(form.format(*row) for row in values)]
    lines = [stamp.format(index / 20) + line for index, line in enumerate(lines)]
    lines[31] = lines[31][:-6]
    recording = read_text(tmp_path, "\r\n".join(lines), fallback_rate=99)
    np.testing.assert_array_equal(recording.samples, np.delete(values, 30, axis=0))
    assert (recording.channels, recording.breaks) == (names, (30,))
    assert recording.rate == (20 if stamp else 99)
    assert "line 32." in notes(recording)
    assert spans(recording) == []
