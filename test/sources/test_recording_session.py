from dataclasses import replace

import numpy as np
import pytest

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import Recording, read_recording
from emg_prosthesis.recordings.guided.script import free_steps, guided_steps
from emg_prosthesis.sources import SourceSettings, open_source
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.recording_session import GuidedRecording
from emg_prosthesis.sources.stand_ins.replay import Player
from support.tables import noise

RECORDING = Recording(noise(4000), 1000.0, ("a", "b"), breaks=(1500,))


def record(source, steps, path, tick=0.02):
    shown = {}

    def show(prompt, step):
        shown.setdefault(step, prompt.text)

    session, now = GuidedRecording(source, steps, path, True, show, warn=print), 0.0
    try:
        while session.poll(now):
            now += tick
    finally:
        session.close()
    return list(shown.values())


@pytest.mark.parametrize("tick", [0.02, 0.45])
def test_the_simulator_obeys_and_the_labels_fit_its_signal(tmp_path, tick):
    steps = guided_steps(["rest", "open", "wrist_flexion"], 2, seconds=1.0, rest_seconds=0.5)
    shown = record(open_source(SourceSettings()), steps, tmp_path / "a.csv", tick)
    assert shown[3:6] == ["Relax", "Get ready: wrist flexion", "Hold: wrist flexion"]
    recording = read_recording(tmp_path / "a.csv")
    round_ = [("rest", 500), ("open", 1000), ("rest", 500), ("wrist_flexion", 1000)]
    found = [(c.gesture, c.stop - c.start, c.repetition) for c in recording.contractions]
    assert found == [(*step, repetition) for repetition in (1, 2) for step in round_]
    starts = [np.diff(recording.samples[c.start :][:100], axis=0) for c in recording.contractions]
    levels = [start.std() for start in starts]
    assert min(levels[1::2]) > 2 * max(levels[::2])
    assert recording.synthetic


@pytest.mark.parametrize(("seconds", "length"), [(2.5, 2500), (60, 4000)])
def test_unlabelled_until_the_time_or_the_source_ends(tmp_path, seconds, length):
    record(Player(RECORDING), free_steps(seconds), tmp_path / "a.csv")
    recording = read_recording(tmp_path / "a.csv")
    np.testing.assert_array_equal(recording.samples, RECORDING.samples[:length])
    assert (recording.breaks, recording.contractions) == ((1500,), ())


class Unreliable(Source):
    """A sensor that is silent between two times."""

    def __init__(self, start, stop):
        self._player, self._silent = Player(replace(RECORDING, breaks=()), loop=True), (start, stop)
        self.info = self._player.info

    def read(self, now):
        blocks = self._player.read(now)
        self.problem = "Unplugged." * (self._silent[0] <= now < self._silent[1])
        return [] if self.problem else blocks


def test_a_silence_leaves_a_gap(tmp_path):
    record(Unreliable(1.1, 3), free_steps(2), tmp_path / "a.csv", tick=0.25)
    assert read_recording(tmp_path / "a.csv").breaks == (1000,)


def test_a_sensor_that_dies_loses_nothing(tmp_path):
    with pytest.raises(EmgError, match=r"first 1\.0 s.*\nUnplugged"):
        record(Unreliable(1.1, 99), free_steps(9), tmp_path / "a.csv", tick=0.25)
    assert len(read_recording(tmp_path / "a.csv").samples) == 1000


def test_a_sensor_that_never_speaks_replaces_nothing(tmp_path):
    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(EmgError, match="No signal"):
        record(Unreliable(0, 99), free_steps(9), tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "old"
