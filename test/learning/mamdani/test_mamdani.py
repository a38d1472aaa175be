"""The Mamdani presets' inference, rule files and calibration."""

from dataclasses import replace
from functools import reduce
from operator import and_

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.control import Pipeline
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.mamdani.rule_file import load_rules
from emg_prosthesis.learning.model_file import load_model, model_bytes
from emg_prosthesis.learning.training import train
from emg_prosthesis.recordings import write_recording
from support.needs import need_module
from support.two_muscles import BOTH, CALIBRATION, EXTEND, FLEX, REST, two_muscles

ULKIR = (share_dir() / "config/ulkir_rules.yaml").read_text(encoding="utf-8")


def scikit_fuzzy(system, grids):
    fuzz, control = need_module("skfuzzy"), need_module("skfuzzy.control")
    inputs = [control.Antecedent(grid, f"x{index}") for index, grid in enumerate(grids)]
    output = control.Consequent(np.linspace(0, 1, 401), "y")
    for variable, sets in zip([*inputs, output], [*system.sets, system.outputs], strict=True):
        for index, triangle in enumerate(sets):
            variable[str(index)] = fuzz.trimf(variable.universe, triangle)
    rules = [
        control.Rule(
            reduce(
                and_, [x[str(index)] for x, index in zip(inputs, row, strict=True) if index >= 0]
            ),
            output[str(conclusion)],
        )
        for row, conclusion in zip(system.conditions, system.conclusions, strict=True)
    ]
    return control.ControlSystemSimulation(control.ControlSystem(rules), cache=False)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("preset", ["ulkir", "apen"])
def test_inference_agrees_with_scikit_fuzzy(preset):
    system = train(two_muscles(CALIBRATION), preset).recognizer.system
    # Between the centres of two rules, where several fire at once or none does.
    random = np.random.default_rng(0)
    centres = system.sets[np.arange(6), system.conditions, 1]
    first, second = random.choice(centres, (2, 40))
    inputs = first + random.uniform(0, 0.6, (40, 1)) * (second - first)
    grids = [np.unique([*sets[abs(sets) < 1e9], -10, 10]) for sets in system.sets]
    theirs, expected = scikit_fuzzy(system, grids), []
    for row in inputs:
        theirs.inputs({f"x{index}": value for index, value in enumerate(row)})
        theirs.compute()
        expected.append(theirs.output.get("y", np.nan))
    assert len(set(np.round(expected, 2)[np.isfinite(expected)])) > 5
    ours = system.centroid(system.firing(inputs))
    assert ours == pytest.approx(expected, abs=1e-3, nan_ok=True)


def test_ulkir_s_rules_are_its_table():
    rules = load_rules(share_dir() / "config/ulkir_rules.yaml")
    table = [
        "".join(word[0] for word in rule.sets).upper() + rules.outputs[rule.output].name
        for rule in rules.rules
    ]
    assert table == ["SSSRRRS3", "SSSEEES3", "MMMRRRS2", "RRRMMMS2", "EEESSSS1", "RRRSSSS1"]


def test_edited_rules_are_stored_and_decide(cli, tmp_path):
    file, rules, model = (tmp_path / name for name in ("effort.csv", "rules.yaml", "m.model"))
    write_recording(file, two_muscles(CALIBRATION))
    rules.write_text(
        "inputs: [mav]\ngrips: [hook]\n"
        "outputs: {A: {triangle: [0, 0.2, 0.4], state: end}, "
        "B: {triangle: [0.6, 0.8, 1], state: relaxed}}\n"
        "rules: [{flexor: middle, then: A}, {extensor: middle, then: B}]\n"
    )
    assert cli("train", file, "-o", model, "--preset", "ulkir", "--rules", rules)[0] == 0
    rules.unlink()
    assert "IF flexor mav is middle THEN A (end)" in cli("inspect", model)[1]
    last = [
        Pipeline(load_model(model)).push(two_muscles([(REST, 1), (effort, 1)], 1).samples)[-1]
        for effort in (FLEX, EXTEND)
    ]
    assert [(each.contraction_state, each.action) for each in last] == [
        ("end", "hook"),
        ("relaxed", "rest"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("flexor: middle", "flexor: midle", "rule 3 .* Did you mean middle"),
        ("flexor: middle", "flexer: middle", "Did you mean flexor"),
        ("flexor: middle", "flexor: [middle]", "one for each"),
        ("flexor: middle, extensor: relaxed, ", "", "no condition"),
        ("then: S2", "then: S9", "unknown output"),
        ("0.3, 0.45, 0.6", "0.6, 0.45, 0.3", "triangle"),
        ("0.3, 0.45, 0.6", "0.3, .nan, 0.6", "triangle"),
        ("steady: middle, ", "", "no steady"),
        ("[rms,", "[rmss,", "no feature"),
        ("[rms,", "[lead,", "two channels"),
        ("[rms,", "[ar,", "4 values"),
        ("[rms,", "[kurtosis,", "twice"),
        ("[spherical,", "[open,", "not grips"),
        ("grips:", "#", "no grips"),
        ("grips: [", "grips: [[", "not valid YAML"),
    ],
)
def test_a_mistake_in_the_rules_is_named(tmp_path, old, new, words):
    path = tmp_path / "rules.yaml"
    path.write_text(ULKIR.replace(old, new), encoding="utf-8")
    with pytest.raises(EmgError, match=words):
        train(two_muscles(CALIBRATION), "ulkir", rules=path)


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


@given(data=st.data(), value=ANYTHING)
def test_any_value_anywhere_gives_rules_or_a_plain_error(tmp_path, data, value):
    place = content = yaml.safe_load(ULKIR)
    while True:
        key = data.draw(st.sampled_from(list(place if type(place) is dict else range(len(place)))))
        if not isinstance(place[key], dict | list) or data.draw(st.booleans()):
            break
        place = place[key]
    place[key] = value
    (path := tmp_path / "rules.yaml").write_text(yaml.safe_dump(content))
    try:
        assert load_rules(path).rules
    except EmgError as error:
        assert str(path) in str(error)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ([(REST, 5)], "does not show both rest and effort"),
        ([(FLEX, 3), (EXTEND, 3)], "never rest together"),
        ([(REST, 0.4), (FLEX, 0.4)], "less than a second"),
        ([(REST, 0.05)], "too short"),
        ([(REST, 1), (FLEX, 0.1), (REST, 1), (EXTEND, 0.1)] * 3, "never contracted for"),
    ],
)
def test_a_useless_calibration_is_refused(script, words):
    with pytest.raises(EmgError, match=words):
        train(two_muscles(script), "ulkir")


def test_the_two_electrodes_must_be_there():
    recording = two_muscles(CALIBRATION)
    with pytest.raises(EmgError, match="needs two electrodes"):
        train(replace(recording, samples=recording.samples[:, :1], channels=("a",)), "apen")
    with pytest.raises(EmgError, match="the extensor, carries no signal"):
        train(replace(recording, samples=recording.samples * [1, 0]), "apen")


def test_options_of_other_presets_are_refused():
    with pytest.raises(EmgError, match="takes no rule file"):
        train(two_muscles(CALIBRATION), rules="rules.yaml")
    with pytest.raises(EmgError, match="its rules' inputs"):
        train(two_muscles(CALIBRATION), "ulkir", features=["mav"])


def test_one_squeeze_of_both_muscles_is_enough_but_is_remarked_on():
    model = train(two_muscles([(REST, 3), (BOTH, 3)]), "ulkir")
    assert model.memory.review.alike == (("close", "open"),)
    assert Pipeline(model).push(two_muscles([(FLEX, 1)], 1).samples)[-1].action == "spherical"


def test_the_same_recording_gives_the_same_file():
    first, second = (model_bytes(train(two_muscles(CALIBRATION), "apen")) for _ in range(2))
    assert first == second
