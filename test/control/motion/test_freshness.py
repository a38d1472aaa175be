import math

import pytest

from emg_prosthesis.control.motion.freshness import Freshness


def flow(freshness, delay, start, seconds):
    return [freshness.is_fresh(delay, start + n * 0.025) for n in range(round(seconds * 40))]


@pytest.mark.parametrize("offset", [-3600.0, 0.0, 1e9])
def test_a_backlog_is_stale_whatever_the_clocks_say(offset):
    freshness = Freshness()
    assert all(flow(freshness, offset, 0, 3))
    ages = [n * 0.025 + 0.01 for n in range(400, -1, -1)]
    assert [freshness.is_fresh(offset + age, 13.0) for age in ages] == [age < 0.15 for age in ages]


@pytest.mark.parametrize("step", [-100.0, 100.0])
def test_control_returns_soon_after_a_clock_steps(step):
    freshness = Freshness()
    flow(freshness, 0.0, 0, 3)
    assert all(flow(freshness, step, 3, 5)[82:])


def test_a_delay_that_is_no_number_is_stale_and_does_no_harm():
    freshness = Freshness()
    assert not any(freshness.is_fresh(delay, 0.0) for delay in (math.nan, math.inf, -math.inf))
    assert freshness.is_fresh(0.0, 0.1)
