"""What `inspect` shows of a model."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis.learning.coaching.patterns import CAVEAT, rule_meanings
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.model_file import load_model
from emg_prosthesis.learning.own.classifier import OwnClassifier


def describe_model(model: Model) -> dict[str, Any]:
    recipe = model.recipe
    own = model.recognizer.estimator if isinstance(model.recognizer, OwnClassifier) else None
    return {
        "preset": model.setup.preset,
        **({} if own is None else {"classifier": " ".join(repr(own).split())}),
        "rate": recipe.rate,
        "channels": list(model.channels),
        "unused_channels": [model.channels[index] for index in recipe.unused],
        "gestures": list(model.gestures),
        "window_ms": round(1000 * recipe.window / recipe.rate, 3),
        "step_ms": round(1000 * recipe.step / recipe.rate, 3),
        "band_hz": list(recipe.band or ()),
        "mains_hz": recipe.mains,
        "features": list(recipe.features),
        "recipe_id": recipe.id,
        "ring": model.setup.ring,
        "synthetic": model.setup.synthetic,
        "sensitivity": model.choices.sensitivity,
        "alike": [list(pair) for pair in model.memory.review.alike],
        "rules": [rule.text for rule in model.recognizer.rules(model.gestures)],
        "rule_meanings": [
            {
                "sentence": each.sentence,
                "gesture": each.gesture,
                "electrodes": dict(zip(model.channels, each.shares.round(2).tolist(), strict=True)),
                "effort": each.effort and round(each.effort, 2),
                "origin": each.origin,
            }
            for each in rule_meanings(model)
        ],
    }


def show_model(path: str | Path, as_json: bool, exact: bool) -> None:
    model = load_model(path)
    facts = describe_model(model)
    if as_json:
        facts |= {"parameters": _parameters(model)} if exact else {}
        print(json.dumps(facts, indent=2, default=np.ndarray.tolist))
        return
    rules, described = facts.pop("rules"), facts.pop("rule_meanings")
    facts["alike"] = [" and ".join(pair) for pair in facts["alike"]]
    for key, value in facts.items():
        print(f"{key + ':':17}{_in_words(value)}")
    if described and not exact:
        print(f"\n{CAVEAT}")
        for number, each in enumerate(rule_meanings(model), 1):
            print(f"{number:4}. {each.sentence}{each.circumstances}")
        print(f"\n--exact gives the rules on their own inputs, such as rule 1: {rules[0]}")
    elif rules:
        print("rules:", *(f"{number:4}. {rule}" for number, rule in enumerate(rules, 1)), sep="\n")


def _parameters(model: Model) -> dict[str, Any]:
    """Gives the numbers of a fuzzy system, and of the projection that makes its inputs."""
    parts = {name: getattr(model.recognizer, name, None) for name in ("projection", "system")}
    return {name: asdict(part) for name, part in parts.items() if part is not None}


def _in_words(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_in_words, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else str(value)
