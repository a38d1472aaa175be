from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import Contraction, Recording
from emg_prosthesis.recordings.pieces import joined
from emg_prosthesis.recordings.resample import at_rate, file_samples, stream_at_rate
from support.tables import noise, notes, spans

RATES = [(2000, 1000), (1259.259, 1000), (1000, 200), (1000, 2000), (2048, 500)]


@pytest.mark.parametrize(("before", "after"), RATES)
def test_a_tone_on_an_offset_comes_through(before, after):
    def tone(time):
        return 32768 + np.sin(2 * np.pi * 60 * time)[:, None]

    result = at_rate(Recording(tone(np.arange(4000) / before), before, ("a",)), after)
    time = np.arange(len(result.samples)) / after - 10 / min(before, after)
    np.testing.assert_allclose(result.samples[50:], tone(time)[50:], rtol=0, atol=0.01)
    assert result.rate == after
    assert "Resampled" in notes(result)


def test_what_the_new_rate_cannot_hold_is_removed():
    tone = np.sin(2 * np.pi * 700 * np.arange(4000) / 2000)[:, None]
    assert np.abs(at_rate(Recording(tone, 2000, ("a",)), 1000).samples[50:]).max() < 0.01


def test_rates_that_agree_and_rates_too_low():
    recording = Recording(noise(), 497, ("a", "b"))
    assert at_rate(recording, 500) is recording
    with pytest.raises(EmgError, match=r"497 Hz.*1000 Hz"):
        at_rate(recording, 1000)


def test_labels_and_breaks_move_and_nothing_crosses_a_break():
    samples = np.repeat([[0.0], [9.0]], 100, axis=0)
    recording = Recording(samples, 2000, ("a",), (Contraction(20, 100, "open", 3),), (100,))
    result = at_rate(recording, 1000)
    np.testing.assert_allclose(result.samples, samples[::2])
    assert (spans(result), result.breaks) == ([(10, 50, "open", 3)], (50,))


@given(
    st.sampled_from(RATES), st.sets(st.integers(1, 119)), st.sets(st.integers(1, 119), max_size=3)
)
def test_pieces_give_what_the_whole_gives(rates, cuts, breaks):
    def part(start, stop):
        inside = tuple(sorted(index - start for index in breaks if start <= index < stop))
        return Recording(noise()[start:stop], rates[0], ("a", "b"), breaks=inside)

    whole = at_rate(part(0, 120), rates[1])
    parts = [part(*ends) for ends in pairwise([0, *sorted(cuts), 120])]
    streamed = joined(stream_at_rate(parts, rates[1]))
    np.testing.assert_array_equal(streamed.samples, whole.samples)
    assert (streamed.breaks, streamed.notes) == (whole.breaks, whole.notes)


@given(st.sampled_from(RATES), st.integers(1, 20))
def test_file_samples_is_the_fewest_that_give_so_many(rates, count):
    def made(length):
        return len(at_rate(Recording(noise()[:length], rates[0], ("a", "b")), rates[1]).samples)

    needed = file_samples(count, *rates)
    assert made(needed - 1) < count <= made(needed)
