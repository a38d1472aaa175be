from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.learning.presets.base import Signal
from emg_prosthesis.learning.presets.default import default_recipe
from emg_prosthesis.signal.extractor import Extractor, join_frames
from emg_prosthesis.signal.live import LiveExtractor
from emg_prosthesis.sources.stand_ins.virtual_forearm import Forearm


def made(rate=1000, channels=4, seconds=1.0):
    samples = Forearm(rate, channels).contract("close", 0.5, round(rate * seconds))
    return default_recipe(Signal(rate, channels)), samples


def frames_of(recipe, samples, breaks=()):
    return join_frames(list(Extractor(recipe).push_recording(samples, breaks)))


@given(st.sampled_from([200, 500, 1259.259, 10_000]), st.lists(st.floats(0, 1), max_size=30))
def test_any_chunking_gives_the_same_frames(rate, cuts):
    recipe, samples = made(rate, 2)
    extractor, whole = Extractor(recipe), frames_of(recipe, samples)
    chunks = np.split(samples, sorted(int(cut * len(samples)) for cut in cuts))
    pieces = join_frames([frames for chunk in chunks for frames in extractor.push(chunk)])
    assert pieces.sample.tolist() == whole.sample.tolist()
    assert pieces.values == pytest.approx(whole.values, abs=1e-9)


def test_a_frame_depends_on_nothing_after_it():
    recipe, samples = made()
    early, whole = frames_of(recipe, samples[:500]), frames_of(recipe, samples)
    assert early.sample.tolist() == list(range(200, 501, 25))
    assert early.values == pytest.approx(whole.values[: len(early)], abs=1e-9)


def test_no_window_spans_a_gap():
    frames = frames_of(*made(), breaks=[410])
    assert frames.sample.tolist() == [*range(200, 401, 25), *range(625, 1001, 25)]
    assert frames.sample[frames.after_gap].tolist() == [200, 625]


@pytest.mark.parametrize("poison", [np.nan, np.inf, -1e300])
def test_one_bad_value_passes(poison):
    recipe, samples = made(seconds=3)
    spoiled = samples.copy()
    spoiled[500, 1] = poison
    frames = frames_of(recipe, spoiled)
    assert np.isfinite(frames.values).all()
    assert frames.electrodes[frames.sample == 525].tolist() == [[0, 5, 0, 0]]
    assert frames.values[-1] == pytest.approx(frames_of(recipe, samples).values[-1], abs=1e-6)


@pytest.mark.parametrize("channels", [4, 8, 20])
def test_stored_values_can_lose_a_channel_as_live_ones_do(channels):
    recipe, samples = made(channels=channels)
    dropped = np.arange(channels) == 2
    live = frames_of(recipe, samples * ~dropped).values
    assert recipe.layout.without(frames_of(recipe, samples).values, dropped) == pytest.approx(
        live, abs=1e-6
    )


@given(st.permutations(range(4)))
def test_stored_values_can_be_moved_as_electrodes_are(order):
    recipe, samples = made(seconds=0.25)
    moved = recipe.layout.moved(frames_of(recipe, samples).values, np.array(order))
    assert moved == pytest.approx(frames_of(recipe, samples[:, order]).values, abs=1e-8)


def test_a_new_recipe_misses_no_window():
    recipe, samples = made(seconds=2)
    recipes, extractor = [recipe, replace(recipe, mains=60.0)], LiveExtractor()
    parts = [
        frames
        for start in range(0, 2000, 25)
        for frames in extractor.push(recipes[start >= 1000], samples[start : start + 25], start)
    ]
    assert recipes[0].id != recipes[1].id
    assert join_frames(parts).sample.tolist() == list(range(200, 2001, 25))
