"""Finding contractions by their amplitudes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.signal.contractions import ContractionFinder, find_contractions

STEP = 0.025
REST, FLEXING, EXTENDING = np.ones(4), np.array([12, 8, 2, 2]), np.array([2, 2, 9, 14])


def amplitudes(*stretches, seed=0):
    rows = np.vstack([np.tile(level, (round(seconds / STEP), 1)) for level, seconds in stretches])
    return rows * np.random.default_rng(seed).lognormal(0, 0.1, rows.shape)


def seconds_of(spans):
    return np.array([span[:2] for span in spans]) * STEP


@given(st.lists(st.tuples(st.integers(16, 160), st.integers(20, 80)), min_size=1, max_size=6))
def test_each_burst_is_found_from_its_first_row_to_its_last(lengths):
    stretches, expected, row = [(REST, 40 * STEP)], [], 40
    for effort, pause in lengths:
        stretches += [(FLEXING, effort * STEP), (REST, pause * STEP)]
        expected.append((row, row + effort))
        row += effort + pause
    found = find_contractions(amplitudes(*stretches) * [1e-6, 3e-6, 1e-6, 2e-6], STEP)
    assert [span[:2] for span in found] == expected


@pytest.mark.parametrize("level", [REST, FLEXING, 0 * REST], ids=["rest", "effort", "silence"])
def test_a_steady_signal_has_no_contraction(level):
    assert find_contractions(amplitudes((level, 20)), STEP) == []


def test_a_dip_does_not_end_a_contraction_but_another_gesture_does():
    signal = amplitudes((REST, 2), (FLEXING, 1), (REST, 0.1), (FLEXING, 1), (EXTENDING, 2))
    found = seconds_of(find_contractions(signal, STEP))
    np.testing.assert_allclose(found, [(2, 4.1), (4.1, 6.1)], atol=0.3)


def test_a_long_hold_is_given_in_parts_and_never_becomes_rest():
    finder = ContractionFinder(STEP, REST, np.array([FLEXING, EXTENDING]), longest=5)
    found = [span for row in amplitudes((REST, 1), (FLEXING, 17)) if (span := finder.hear(row))]
    np.testing.assert_allclose(seconds_of(found), [(1, 6), (6, 11), (11, 16)], atol=0.1)
    assert finder.under_way.stop == finder.rows
    assert finder.under_way.strength == pytest.approx(1, abs=0.2)
