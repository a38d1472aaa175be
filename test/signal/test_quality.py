"""A strong contraction may reach the converter's limits. A broken channel is still a fault."""

import numpy as np
import pytest

from benchmarks.control import streams
from emg_prosthesis.learning import train
from emg_prosthesis.signal.electrodes.states import CLIPPED
from emg_prosthesis.signal.extractor import Extractor, join_frames
from emg_prosthesis.signal.quality import ElectrodeMonitor


@pytest.fixture(scope="module")
def fist(data):
    """A real wearer's recipe, and 3 s of a fist."""
    taught, _ = streams.split(next(data("myo-readings-more").glob("*/69069-3")))
    label = taught[-1].contractions[1]
    return train(taught[-1]).recipe, taught[-1].samples[label.start : label.start + 600]


def states_of(recipe, samples):
    return join_frames(list(Extractor(recipe).push(samples))).electrodes


def test_a_fist_that_saturates_a_myo_is_no_fault(fist):
    recipe, samples = fist
    strong = np.clip(1.8 * samples, -128, 127)
    assert (np.abs(strong) >= 127).mean(axis=0).max() > 0.35
    assert not states_of(recipe, strong).any()


@pytest.mark.parametrize("fault", ["square", "leaning", "swaying"])
def test_a_channel_that_clips_in_another_way_is_a_fault_even_in_a_fist(fist, fault):
    recipe, samples = fist[0], fist[1].copy()
    signal = samples[:, 2]
    samples[:, 2] = {
        "square": 1000 * signal,
        "leaning": signal + 170,
        "swaying": signal + 400 * np.sin(2 * np.pi * 3 * np.arange(600) / 200),
    }[fault]
    assert (states_of(recipe, np.clip(samples, -128, 127))[:, 2] != 0).mean() > 0.9


def envelope_states(signal):
    monitor = ElectrodeMonitor(100, 20, envelope=True)
    monitor.rails = (0, 1023)
    windows = np.lib.stride_tricks.sliding_window_view(signal, 20)[::2, None]
    return monitor.check(windows, 20 + 2 * np.arange(len(windows)))[:, 0]


def test_an_envelope_may_climb_to_its_limit_but_not_stay_for_good():
    states = envelope_states(np.concatenate([np.linspace(50, 1023, 40), np.full(1200, 1023)]))
    assert not states[:450].any()
    assert states[-1] == CLIPPED


@pytest.mark.parametrize("before", [0, 40])
def test_an_envelope_that_jumps_to_its_limit_or_starts_there_is_a_fault(before):
    states = envelope_states(np.concatenate([np.full(before, 50), np.full(20, 1023)]))
    assert states[-1] == CLIPPED
