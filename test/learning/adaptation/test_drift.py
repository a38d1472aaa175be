"""Keeping up with slow drift, on a real wearer's signal."""

from dataclasses import replace

import numpy as np

from benchmarks import next_day, upkeep
from benchmarks.actions import score_actions
from emg_prosthesis.learning.adaptation.drift import follow_drift
from emg_prosthesis.learning.examples import MAX_PER_GESTURE
from support.band_wearer import band_wearer


def test_many_rounds_with_chores_leave_a_fitting_model_no_worse(data):
    wearer = band_wearer(data)
    model = upkeep.kept_up(
        wearer.model, upkeep.days_of_use(wearer.first, range(3), wearer.chores, 12)
    )
    tested = next_day.later_cycles(wearer.first)
    before, after = (score_actions(each, tested) for each in (wearer.model, model))
    assert after["accuracy"] > before["accuracy"] - 1
    assert after["wrong"] < before["wrong"] + 0.5
    examples = model.memory.examples
    assert examples.guessed.any()
    assert max(examples.means(examples.guessed[:, None]).values()) < 0.45
    assert len(examples) <= MAX_PER_GESTURE * len(model.gestures)


def test_it_follows_electrodes_whose_gain_creeps(data):
    wearer = band_wearer(data)
    gains = np.exp(0.5 * np.array([1, -1, 1, 0, -1, 1, -1, 0]))
    rounds = (next_day.unlabelled_use(wearer.first, number % 3) for number in range(8))
    creeping = (
        replace(use, samples=use.samples * gains ** (k / 7)) for k, use in enumerate(rounds)
    )
    model = upkeep.kept_up(wearer.model, creeping)
    tested = [replace(s, samples=s.samples * gains) for s in next_day.later_cycles(wearer.first)]
    assert score_actions(model, tested)["right"] > score_actions(wearer.model, tested)["right"] + 10


def test_rest_and_a_turned_band_teach_it_nothing(data):
    wearer = band_wearer(data)
    use = next_day.unlabelled_use(wearer.first)
    for samples in (wearer.doing(("rest", 30)), np.roll(use.samples, 4, axis=1)):
        assert follow_drift(wearer.model, replace(use, samples=samples)) is wearer.model
