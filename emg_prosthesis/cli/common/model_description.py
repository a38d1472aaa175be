"""What `inspect` shows of a model."""

import json
from pathlib import Path
from typing import Any

from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.model_file import load_model


def describe_model(model: Model) -> dict[str, Any]:
    recipe = model.recipe
    return {
        "preset": model.setup.preset,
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
    }


def show_model(path: str | Path, as_json: bool) -> None:
    facts = describe_model(load_model(path))
    if as_json:
        print(json.dumps(facts, indent=2))
        return
    rules = facts.pop("rules")
    facts["alike"] = [" and ".join(pair) for pair in facts["alike"]]
    for key, value in facts.items():
        print(f"{key + ':':17}{_in_words(value)}")
    if rules:
        print("rules:", *(f"{number:4}. {rule}" for number, rule in enumerate(rules, 1)), sep="\n")


def _in_words(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_in_words, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else str(value)
