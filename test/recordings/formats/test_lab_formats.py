"""WAV, C3D and XDF, and the formats that are named but not read."""

import contextlib
import json
import struct
import wave
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, read_recording
from support.needs import need_module
from support.tables import noise, notes, read_text, spans

X = noise(1000, 2)
CASES = Path(__file__).parents[2] / "fixtures" / "cases"


def write_wav(path, counts, width=2):
    need_module("soundfile")
    with wave.open(str(path), "wb") as file:
        file.setparams((counts.shape[1], width, 44_100, 0, "NONE", ""))
        file.writeframes(counts.astype("<i4").reshape(-1, 1).view("u1")[:, :width].tobytes())
    return path


@pytest.mark.parametrize("width", [2, 3, 4])
def test_wav_keeps_its_counts(tmp_path, width):
    recording = read_recording(write_wav(tmp_path / "a.wav", X.round(), width))
    assert (recording.rate, recording.samples.tolist()) == (44_100, X.round().tolist())


def test_a_spikerbox_recording_trains_and_is_recognised(cli, tmp_path):
    times = np.arange(4 * 44_100) / 44_100
    loudness = np.where(times % 2 < 1, 1, 20)[:, None]
    file = write_wav(tmp_path / "a.wav", np.repeat(noise(4 * 900, 1), 49, axis=0) * loudness)
    events = "# Marker ID,\tTime (in s)\n2,\t0.0000\n1,\t1.0000\n2,\t2.0000\n1,\t3.0000\n"
    (tmp_path / "a-events.txt").write_text(events)
    assert "--labels" in notes(read_recording(file))
    labels, model = ("--labels", "1=close,2=rest"), tmp_path / "a.model"
    assert cli("train", file, *labels, "-o", model)[0] == 0
    assert json.loads(cli("inspect", model, "--json")[1])["rate"] == 2000
    rows = [line.split(",") for line in cli("predict", model, file)[1].splitlines()[1:]]
    seen = {round(int(row[0]) / 44_100, 1): row[1] for row in rows}
    assert [seen[time] for time in (0.8, 1.8, 2.8, 3.8)] == ["rest", "close"] * 2


@pytest.mark.filterwarnings("ignore")
def test_c3d_leaves_out_a_force_plate_and_survives_a_cut(tmp_path):
    writer = need_module("c3d").Writer(point_rate=100, analog_rate=1000)
    analog = np.c_[noise(1000, 3, seed=1), X].reshape(100, 10, 5)
    for frame in analog:
        writer.add_frames([(np.zeros((1, 5)), frame.T)])
    writer.set_point_labels(["wrist"])
    writer.set_analog_labels(["Fx1", "Fy1", "Fz1", "FCR", "ECR"])
    with (tmp_path / "a.c3d").open("wb") as file:
        writer.write(file)
    recording = read_recording(tmp_path / "a.c3d")
    assert (recording.rate, recording.channels) == (1000, ("FCR", "ECR"))
    np.testing.assert_allclose(recording.samples, X, atol=1e-4)
    assert "cut off" in notes(read_text(tmp_path, (tmp_path / "a.c3d").read_bytes()[:-3000]))


def chunk(tag, content):
    return struct.pack("<BIH", 4, len(content) + 2, tag) + content


def stream(number, name, kind, rate, times, rows, labels=()):
    text = isinstance(rows[0][0], str)
    channels = "".join(f"<channel><label>{label}</label></channel>" for label in labels)
    header = (
        f"<info><name>{name}</name><type>{kind}</type><channel_count>{len(rows[0])}</channel_count>"
        f"<nominal_srate>{rate}</nominal_srate><channel_format>{'string' if text else 'double64'}"
        f"</channel_format><desc><channels>{channels}</channels></desc></info>"
    )
    content = chunk(2, struct.pack("<I", number) + header.encode())
    for time, row in zip(times, rows, strict=True):
        values = bytes([1, len(row[0])]) + row[0].encode() if text else row.tobytes()
        content += chunk(3, struct.pack("<IBBBd", number, 1, 1, 8, time) + values)
    return content


def xdf(declared=500, rows=1000):
    need_module("pyxdf")
    times = (100 + np.arange(1000) / 500 + 0.05 * (np.arange(1000) >= 700))[:rows]
    signal = np.c_[X, np.zeros(1000)][:rows]
    return b"".join(
        [
            b"XDF:" + chunk(1, b"<info><version>1.0</version></info>"),
            stream(1, "imu", "Mocap", 50, times[::10], -signal[::10]),
            stream(
                2,
                "cues",
                "Markers",
                0,
                [100.1999, 100.9999, 101],
                [["Rest"], ["Close"], ["x" * 99]],
            ),
            stream(3, "arm", "EMG", declared, times, signal, ["flex", "ext", "TRIGGER"]),
        ]
    )


def test_xdf_with_markers_a_gap_and_another_stream(tmp_path):
    recording = read_text(tmp_path, xdf())
    assert (recording.rate, recording.channels, recording.breaks) == (500, ("flex", "ext"), (700,))
    np.testing.assert_array_equal(recording.samples, X)
    assert spans(recording) == [(100, 500, "rest", 1), (500, 1000, "close", 1)]
    assert len(read_text(tmp_path, xdf(), variable="imu").samples) == 100


def test_xdf_that_is_cut_off_or_declares_a_wrong_rate(tmp_path):
    cut = read_text(tmp_path, xdf()[:-10])
    assert (cut.samples.tolist(), "cut off" in notes(cut)) == (X[:-1].tolist(), True)
    wrong = read_text(tmp_path, xdf(declared=1000))
    assert wrong.rate == pytest.approx(500, rel=0.03)
    assert "declares 1000 Hz" in notes(wrong)


def test_xdf_that_claims_more_samples_than_it_has(tmp_path):
    with pytest.raises(EmgError, match="shorter than its samples"):
        read_text(tmp_path, xdf() + chunk(3, struct.pack("<IBI", 2, 4, 2**31)))


@pytest.mark.parametrize("name", ["xdf", "analogs.c3d", "spiker.wav", "one_matrix.mat"])
@given(st.dictionaries(st.integers(4, 1200), st.integers(0, 255), min_size=1, max_size=4))
def test_damage_is_survived_or_refused_in_words(tmp_path, name, changes):
    content = bytearray(xdf(rows=30) if name == "xdf" else (CASES / name).read_bytes())
    for place, byte in changes.items():
        content[place] = byte
    with contextlib.suppress(EmgError):
        assert np.isfinite(read_text(tmp_path, bytes(content), fallback_rate=200).samples).all()


@pytest.mark.parametrize(
    ("name", "start", "words"),
    [
        ("a.flac", b"fLaC", "ffmpeg"),
        ("a.tdms", b"TDSm", "TDMS"),
        ("a.parquet", b"PAR1", "to_csv"),
        ("a.acq", b"\0\0-\0", "AcqKnowledge"),
        ("a.csv", b"<!DOCTYPE html>", "web page"),
        ("a.xdfz", b"\x1f\x8b", "Unpack"),
    ],
)
def test_what_is_not_read_is_named_with_a_way_out(tmp_path, name, start, words):
    with pytest.raises(EmgError, match=words):
        read_text(tmp_path, start + bytes(99), name)


def test_a_folder_of_wav_files(tmp_path):
    for name in ("open_1", "rest_1"):
        write_wav(tmp_path / f"{name}.wav", X)
        (tmp_path / f"{name}-events.txt").write_text("# Marker ID,\tTime (in s)\n")
    recording = read_recording(tmp_path, ReadOptions(pattern="{gesture}_{repetition}"))
    assert (recording.gestures, recording.notes) == (("open", "rest"), ())
