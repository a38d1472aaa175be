"""The papers' presets on a real subject, through the commands."""

import json
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.learning.phases import label_phases, score_phases
from emg_prosthesis.control import Pipeline
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation import evaluate
from emg_prosthesis.learning.model_file import load_model
from emg_prosthesis.learning.training import train
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from support.subjects import biopatrec_parts, repetitions, write_plain

LABELLED = ("khezri", "khezri-single", "khezri-ann", "lm-ann")
THREE = ("rest", "wrist_flexion", "wrist_extension")


@pytest.fixture(scope="module")
def files(data, tmp_path_factory):
    """The flexor and the extensor, on two repetitions and on the third."""
    parts = [part for part in biopatrec_parts(data, (3, 1)) if part.gestures[0] in THREE]
    folder = tmp_path_factory.mktemp("papers")
    return [write_plain(folder / f"{n[0]}.csv", repetitions(parts, *n)) for n in ((0, 1), (2,))]


@pytest.mark.parametrize("preset", [*LABELLED, "ulkir", "apen"])
def test_each_trains_predicts_and_is_evaluated(cli, files, tmp_path, preset):
    model, page = tmp_path / "m.model", tmp_path / "report.html"
    assert cli("train", files[0], "-o", model, "--preset", preset)[0] == 0
    scores = json.loads(cli("evaluate", model, files[1], "--json", "--report", page)[1])
    assert scores["balanced_accuracy"] > 0.9
    assert scores["actions"]["right"] > 0.5
    assert scores["unknown"] == []
    is_fuzzy = not preset.endswith("ann")
    assert ("Membership functions of" in page.read_text(encoding="utf-8")) == is_fuzzy
    facts = json.loads(cli("inspect", model, "--json")[1])
    assert (facts["preset"], bool(facts["rules"])) == (preset, is_fuzzy)
    actions = {row.split(",")[2] for row in cli("predict", model, files[1])[1].splitlines()[1:]}
    assert actions == set(THREE if preset in LABELLED else ("rest", "spherical", "open"))
    assert load_model(model).setup.preset == preset


def test_khezri_has_the_paper_s_shape():
    recording = simulated_recording(channels=2, efforts=(0.5,))
    single, per_class = (train(recording, name) for name in ("khezri-single", "khezri"))
    system = single.recognizer.system
    assert system.centres.size + system.widths.size + system.slopes.size == 90
    assert system.consequents.size == 36
    assert per_class.recognizer.system.consequents.shape == (6, 6, 7)
    # Per channel: MAV, SSC and four AR coefficients in four parts, and two counts on nine levels.
    assert (single.recipe.window, len(single.recipe.layout)) == (512, 2 * (6 * 4 + 2 * 9))
    assert not np.all(system.slopes == 1), "back-propagation moved no set"


def test_lm_ann_has_seven_features_a_channel_and_ten_hidden_units():
    model = train(simulated_recording(THREE, channels=2, efforts=(0.5,)), "lm-ann")
    assert model.recognizer.layers.hidden.shape == (2 * 7 + 1, 10)


@pytest.mark.parametrize("preset", LABELLED)
@pytest.mark.parametrize(("rate", "channels", "scale"), [(200, 1, 1e-6), (500, 14, 1e5)])
def test_other_signals_and_one_short_repetition(preset, rate, channels, scale):
    recording = simulated_recording(THREE[:2], (0.5,), 1.0, rate, channels)
    samples = recording.samples * scale
    samples[:, 2:3] = 7
    model = train(recording := replace(recording, samples=samples), preset)
    assert evaluate(model, recording).accuracy > 0.9
    whole, pipeline = Pipeline(model).push(samples), Pipeline(model)
    pieces = [d for chunk in np.array_split(samples, 37) for d in pipeline.push(chunk)]
    assert [d[:3] for d in pieces] == [d[:3] for d in whole]


@pytest.mark.parametrize("preset", ["khezri", "lm-ann"])
def test_an_envelope_is_refused_with_advice(preset):
    with pytest.raises(EmgError, match="need raw EMG"):
        train(simulated_recording(THREE, channels=2, efforts=(0.5,)), preset, envelope=True)


def test_phases_are_labelled_at_a_burst_s_edges():
    size = np.repeat([0.02, 1, 0.02], 4000)
    burst = size * np.random.default_rng(0).standard_normal(len(size))
    labels = label_phases(burst, np.array([3500, 4000, 6000, 8000, 8500]))
    assert labels.tolist() == ["", "start", "middle", "end", ""]


def test_a_real_subject_s_phases_are_told_apart(data):
    scores = score_phases(data("biopatrec").parent, limit=1)
    assert len(scores) == 6
    assert min(scores["ulkir middle"], scores["apen middle"]) > 85
    assert min(scores["ulkir start"], scores["apen start"]) > 80
    assert min(scores.values()) > 30
