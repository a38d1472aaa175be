from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from emg_prosthesis.control import Pipeline
from emg_prosthesis.learning.model_file import model_bytes, parse_model
from emg_prosthesis.learning.training import train
from support.two_muscles import BOTH, CALIBRATION, EXTEND, FLEX, REST, two_muscles

PAUSE = (REST, 0.5)
STEP_GRIP = [PAUSE, (BOTH, 0.6), PAUSE]


@pytest.fixture(scope="module", params=["ulkir", "apen"])
def model(request):
    return parse_model(model_bytes(train(two_muscles(CALIBRATION), request.param)), "stored")


def play(model, script, **options):
    return Pipeline(model, **options).push(two_muscles(script, seed=1).samples)


def movements(decisions):
    return [action for action, _ in groupby(d.action for d in decisions if d.action != "rest")]


def test_the_flexor_closes_the_extensor_opens_and_both_choose_the_next_grip(model):
    use = [(FLEX, 0.6), PAUSE, (EXTEND, 0.6)]
    done = movements(play(model, [PAUSE, *use, *[*STEP_GRIP, *use] * 4]))
    assert done[::2] == ["spherical", "key", "tripod", "cylindrical", "spherical"]
    assert done[1::2] == ["open"] * 5


def test_a_ragged_co_contraction_moves_nothing_and_steps_once(model):
    ragged = [PAUSE, (EXTEND, 0.04), (BOTH, 1), (FLEX, 0.2), (BOTH, 2), (EXTEND, 0.2), PAUSE]
    decisions = play(model, ragged)
    assert movements(decisions) == []
    assert {d.reason for d in decisions if d.reason.startswith("grip")} == {"grip: key"}


def test_a_reversal_does_not_change_the_grip(model):
    script = [PAUSE, (FLEX, 0.6), (BOTH, 0.1), (EXTEND, 0.6), (FLEX, 0.6)]
    assert movements(play(model, script)) == ["spherical", "open", "spherical"]


def test_the_states_come_in_order(model):
    for effort in (FLEX, EXTEND):
        states = [d.contraction_state for d in play(model, [PAUSE, (effort, 1.5), PAUSE])]
        runs = [state for state, _ in groupby(states)]
        assert runs[:3] == ["relaxed", "start", "middle"]
        assert runs[-2:] == ["end", "relaxed"]
        assert states[30:70].count("middle") >= 38


def test_a_slow_rise_is_a_start_and_a_reversal_starts_again(model):
    rise = [((0.5, 0), 0.1), ((0.9, 0), 0.1), ((1.6, 0), 0.3), (FLEX, 1)]
    states = [d.contraction_state for d in play(model, [PAUSE, *rise, (EXTEND, 1)])]
    begun = states.index("start")
    assert states[begun : begun + 10] == ["start"] * 10
    assert set(states[begun + 18 : 70]) == {"middle"}
    assert "start" in states[76:88]


def test_speed_follows_effort_and_the_hand_stops_at_once(model):
    gentle, firm = (play(model, [PAUSE, ((effort, 0), 1), PAUSE]) for effort in (0.4, 1))
    assert 0.2 < gentle[50].speed < 0.6 < firm[50].speed <= 1
    assert max(d.sample for d in firm if d.speed or d.action != "rest") <= 1500 + 100


def test_sensitivity_and_vote_apply(model):
    faint = [PAUSE, ((0.2, 0), 1)]
    assert movements(play(model, faint, sensitivity=1)) == ["spherical"]
    assert movements(play(model, faint, sensitivity=0)) == []
    assert movements(play(model, [PAUSE, (FLEX, 0.2), PAUSE])) == ["spherical"]
    assert movements(play(model, [PAUSE, (FLEX, 0.2), PAUSE], vote=40)) == []


@pytest.mark.parametrize("channel", [0, 1])
@pytest.mark.parametrize("value", [np.nan, np.inf, 0.0, 1e4])
def test_a_bad_electrode_holds_the_hand(model, channel, value):
    samples = two_muscles([PAUSE, (FLEX, 2)], seed=1).samples
    samples[1500:, channel] = value
    decisions = Pipeline(model).push(samples)
    assert movements(decisions) == ["spherical"]
    assert movements(d for d in decisions if d.sample >= 1750) == []
    assert f"Electrode {channel + 1}" in decisions[-1].reason


def test_a_fault_in_a_co_contraction_neither_opens_the_hand_nor_steps_twice(model):
    samples = two_muscles([PAUSE, (BOTH, 2.5), PAUSE, (FLEX, 0.6)], seed=1).samples
    samples[1200:1700, 0] = samples[1200, 0]
    assert movements(Pipeline(model).push(samples)) == ["key"]


def test_a_gap_holds_and_the_movement_starts_afresh(model):
    decisions = Pipeline(model).push(two_muscles([PAUSE, (FLEX, 2)], 1).samples, breaks=[1500])
    after = [d for d in decisions if d.sample > 1500]
    assert [d.action for d in after[:4]] == ["rest"] * 3 + ["spherical"]
    assert after[3].speed <= 0.1


@settings(max_examples=10)
@given(cuts=st.lists(st.integers(0, 3000), max_size=40).map(sorted))
def test_any_chunking_gives_the_same_decisions(model, cuts):
    samples = two_muscles([*STEP_GRIP, (FLEX, 0.7), (EXTEND, 0.7)], seed=1).samples
    samples[2000, 0] = np.nan
    pipeline, whole = Pipeline(model), Pipeline(model).push(samples)
    pieces = [d for chunk in np.split(samples, cuts) for d in pipeline.push(chunk)]
    for ours, expected in zip(pieces, whole, strict=True):
        assert ours[:6] == pytest.approx(expected[:6])
        assert ours.contraction_state == expected.contraction_state


@pytest.mark.parametrize("scale", [1e-6, 1e4])
def test_any_scale_and_further_channels_change_nothing(scale):
    def changed(recording):
        samples = np.column_stack([recording.samples * scale, np.ones(len(recording.samples))])
        return replace(recording, samples=samples, channels=("a", "b", "c"))

    model = train(changed(two_muscles(CALIBRATION)), "apen")
    use = changed(two_muscles([*STEP_GRIP, (FLEX, 0.6), PAUSE, (EXTEND, 0.6)], 1))
    assert movements(Pipeline(model).push(use.samples)) == ["key", "open"]


@pytest.mark.parametrize("rate", [20, 50, 75, 200])
def test_waits_last_as_long_on_a_slow_sensor_as_on_a_quick_one(rate):
    def levels(script):
        steps = [np.tile(40 + 300 * np.array(e), (round(s * rate), 1)) for e, s in script]
        samples = np.vstack(steps) + np.random.default_rng(0).normal(
            0, 2, (sum(map(len, steps)), 2)
        )
        return replace(two_muscles([PAUSE]), samples=samples, rate=rate, contractions=())

    model = train(levels(CALIBRATION), "ulkir", envelope=True)
    decisions = Pipeline(model).push(levels([(REST, 1), (FLEX, 2)]).samples)
    chosen = next(d.sample for d in decisions if d.gesture == "close") / rate
    moving = next(d.sample for d in decisions if d.speed) / rate
    fastest = next(d.sample for d in decisions if d.speed > 0.95 * decisions[-1].speed) / rate
    tick = model.recipe.step / rate
    assert moving - chosen + tick == pytest.approx(0.1, abs=0.011)
    assert fastest - moving + tick == pytest.approx(0.25, abs=0.03)


@pytest.mark.parametrize("preset", ["ulkir", "apen"])
def test_envelope_sensors_work_too(preset):
    def envelope(recording):
        smooth = lfilter([0.03], [1, -0.97], abs(recording.samples), axis=0)
        return replace(recording, samples=np.round(40 + 150 * smooth[::20]), rate=50)

    model = train(envelope(two_muscles(CALIBRATION)), preset)
    use = envelope(two_muscles([*STEP_GRIP, (FLEX, 0.6), PAUSE, (EXTEND, 0.6)], 1))
    assert movements(Pipeline(model).push(use.samples)) == ["key", "open"]
