import os
import resource
import signal
import subprocess
import time

import pytest

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import read_recording
from support.ros import COMMAND


def length(path):
    try:
        return len(read_recording(path).samples)
    except EmgError:
        return 0


def test_a_guided_recording(cli, tmp_path):
    options = ["--gestures", "Wrist Flexion", "--repetitions", 1, "--seconds", 0.3, "--rest", 0.3]
    code, out, err = cli("record", "-o", tmp_path / "a.mcap", *options)
    assert code == 0
    assert "[1/1] Hold: wrist flexion" in out
    assert "simulated" in err
    assert read_recording(tmp_path / "a.mcap").gestures == ("rest", "wrist_flexion")


def test_a_pair_is_asked_for_once_in_either_order(cli, tmp_path):
    options = ["--repetitions", 1, "--seconds", 0.25, "--rest", 0.25]
    pairs = "close+pronation,pronation+close"
    _, out, _ = cli("record", "-o", tmp_path / "a.csv", "--gestures", pairs, *options)
    assert "[1/1] Hold: close with pronation" in out
    assert read_recording(tmp_path / "a.csv").gestures == ("rest", "close+pronation")


def test_two_simulated_recordings_share_no_signal_unless_they_share_a_seed(cli, tmp_path):
    def values(*options):
        assert cli("record", "-o", path, "--force", "--duration", 0.1, *options)[0] == 0
        return set(read_recording(path).samples.ravel())

    path = tmp_path / "a.csv"
    assert not values() & values()
    assert values("--seed", 3) == values("--seed", 3)


@pytest.mark.parametrize(
    ("suffix", "number", "code"),
    [("csv", signal.SIGKILL, -9), ("mcap", signal.SIGKILL, -9), ("mcap", signal.SIGINT, 130)],
)
def test_a_recording_that_is_stopped_opens(tmp_path, suffix, number, code):
    path = tmp_path / f"a.{suffix}"
    with subprocess.Popen([*COMMAND, "record", "-o", path, "--duration", "600"]) as process:
        try:
            while (seen := length(path)) < 300:
                assert process.poll() is None
                time.sleep(0.1)
        finally:
            process.send_signal(number)
    assert process.returncode == code
    recording = read_recording(path)
    assert len(recording.samples) >= seen
    assert number == signal.SIGKILL or recording.notes == ()


@pytest.mark.parametrize("suffix", ["csv", "mcap"])
def test_no_more_room(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    done = subprocess.run(
        [*COMMAND, "record", "-o", path, "--duration", "600", "--rate", "200"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},  # The limit would cut .pyc files.
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert f"The first {length(path) / 200:.1f} s are saved" in done.stderr
    assert length(path) > 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-o", "old.csv"], "--force"),
        (["-o", "old.csv", "--force", "--file", "old.csv"], "input"),
        (["-o", "a.txt"], ".mcap"),
        (["-o", "a.csv", "--seconds", "nan"], "--seconds"),
        (["-o", "a.csv", "--duration", "1", "--gestures", "open"], "--gestures"),
        (["-o", "a.csv", "--gestures", "pinch,open+close"], "both move the grip"),
        (["-o", "a.csv", "--seed", "-1"], "seed"),
        (["-o", "a.csv", "--source", "none"], "simulator"),
        (["-o", "a.csv", "--port", "somewhere"], "--source"),
    ],
)
def test_refusals(cli, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.csv").write_text("old")
    code, _, err = cli("record", *options)
    assert code == 2
    assert cause in err
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
