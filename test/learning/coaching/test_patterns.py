"""A rule's sentence must hold for the windows that it fires on most."""

import json
import re

import numpy as np
import pytest

from benchmarks.sets import datasets
from emg_prosthesis.learning import save_model, train
from emg_prosthesis.learning.anfis.rulebase import premises_in_words
from emg_prosthesis.learning.coaching.patterns import QUIET, STRONG, level_shares, rule_meanings
from emg_prosthesis.learning.training import collect_examples
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from support.subjects import biopatrec_parts, repetitions

# Another repetition differs a little, so a window near a limit may fall on either side.
SLACK = 0.15
RANGES = {"quiet": (-np.inf, QUIET), "medium": (QUIET, STRONG), "strong": (STRONG, np.inf)}


def claims(sentence, channels):
    """Reads from the words alone what they say of each electrode."""
    said = {}
    size = "(quiet|medium|strong)"
    for subject, low, high in re.findall(rf"(.+?) {size}(?: to {size})?", sentence):
        named = set(re.findall(r"\w+", subject))
        named = set(channels) - set(said) if named & {"all", "others"} else named
        said |= dict.fromkeys(named, (RANGES[low][0], RANGES[high or low][1]))
    return np.array([said[name] for name in channels])


@pytest.mark.parametrize("name", ["biopatrec", "3dc"])
def test_the_windows_that_a_rule_fires_on_most_fit_its_sentence(data, name):
    if name == "3dc":
        parts = datasets.three_dc(min(data(name).rglob("Participant*")), "train", datasets.CIIL)
    else:
        parts = biopatrec_parts(data)
    model = train(repetitions(parts, 0, 1))
    meanings = rule_meanings(model)

    def fitting(meanings, examples):
        shares = level_shares(model.memory.examples, examples.levels)
        tops = np.argsort(-model.recognizer.recognise(examples.values)[1], axis=0)[:20].T
        ranges = [claims(each.sentence, model.channels).T for each in meanings]
        return np.mean(
            [
                (low - SLACK <= shares[top]) & (shares[top] <= high + SLACK)
                for (low, high), top in zip(ranges, tops, strict=True)
            ]
        )

    unseen = collect_examples(repetitions(parts, 2), model.recipe)
    assert fitting(meanings, model.memory.examples) > 0.95
    assert fitting(meanings, unseen) > 0.85
    assert fitting(meanings[::-1], unseen) < 0.8, "any sentence would fit"


def test_inspect_gives_each_rules_meaning_and_its_exact_parameters(cli, tmp_path):
    recording = simulated_recording(("rest", "close"), (0.2, 0.9), channels=2)
    model = train(recording)
    save_model(model, tmp_path / "model")
    facts = json.loads(cli("inspect", tmp_path / "model", "--json", "--exact")[1])
    closing = [each for each in facts["rule_meanings"] if each["gesture"] == "close"]
    light, hard = (pick(closing, key=lambda each: each["effort"]) for pick in (min, max))
    assert light["effort"] < 0.8 < 1.2 < hard["effort"]
    assert light["origin"] != hard["origin"] == "the simulator, repetition 1"
    assert hard["sentence"] in cli("inspect", tmp_path / "model")[1]
    assert facts["parameters"]["system"]["centres"] == model.recognizer.system.centres.tolist()


def test_sets_that_nearly_coincide_are_not_called_low_and_high():
    low, high = premises_in_words(np.array([[-4, 1.0], [4, 1.1]]))
    assert (low, high) == ("x1 is low AND x2 is average-low", "x1 is high AND x2 is average-high")
