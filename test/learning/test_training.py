"""Training stays sound on awkward input. The simulator only supplies the shapes here."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from emg_prosthesis.control import Pipeline
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation import evaluate
from emg_prosthesis.learning import train
from emg_prosthesis.learning.examples import labelled_frames
from emg_prosthesis.recordings import Contraction, read_recording
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from support.subjects import biopatrec_parts, repetitions, trained_subject

GESTURES = ("rest", "open", "close")


def short(**options):
    return simulated_recording(GESTURES, **{"efforts": (0.5,), "seconds": 1.0, **options})


def right_share(model, recording):
    decisions = {each.sample: each for each in Pipeline(model).push(recording.samples)}
    assert all(np.isfinite(each.scores).all() for each in decisions.values())
    return np.mean(
        [
            decisions[sample].gesture == label.gesture
            for label, frames in labelled_frames(recording, model.recipe)
            for sample in frames.sample
        ]
    )


@pytest.mark.parametrize(
    ("channels", "rate"), [(1, 1000), (2, 200), (3, 10_000), (17, 500), (64, 2000)]
)
def test_one_short_repetition_trains_at_any_size(channels, rate):
    recording = short(channels=channels, rate=rate)
    assert right_share(train(recording), recording) > 0.9


@pytest.mark.parametrize(("scale", "offset"), [(1e-12, 0), (1e12, 0), (100, 8e6)])
def test_scale_and_offset_change_no_decision(scale, offset):
    taught, tested = short(), short(seed=1)
    usual = Pipeline(train(taught)).push(tested.samples)
    model = train(replace(taught, samples=taught.samples * scale + offset))
    scaled = Pipeline(model).push(tested.samples * scale + offset)
    assert [each.action for each in scaled] == [each.action for each in usual]


def test_constant_and_twin_channels_do_no_harm():
    recording = short(channels=3)
    samples = recording.samples.copy()
    samples[:, 1], samples[:, 2] = 512, samples[:, 0]
    model = train(recording := replace(recording, samples=samples))
    assert model.recipe.unused == (1,)
    assert right_share(model, recording) > 0.9
    assert "close" in {each.action for each in Pipeline(model).push(samples)}


def test_a_single_window_of_each_gesture_stays_finite():
    recording = short()
    labels = tuple(replace(label, start=label.stop - 200) for label in recording.contractions)
    recording = replace(recording, contractions=labels)
    assert right_share(train(recording), recording) == 1


def test_an_envelope_is_recognised_and_moves_the_hand(data):
    def envelope(part):
        blocks = np.abs(part.samples - part.samples.mean(axis=0)).reshape(-1, 40, 4).mean(axis=1)
        label = replace(part.contractions[0], stop=len(blocks))
        return replace(part, samples=np.round(2000 * blocks), rate=50, contractions=(label,))

    parts = [envelope(part) for part in biopatrec_parts(data)]
    model = train(repetitions(parts, 0, 1))
    assert model.recipe.band is None
    assert np.mean([right_share(model, part) for part in repetitions(parts, 2)]) > 0.7
    assert "close" in {each.action for each in Pipeline(model).push(parts[-8].samples)}


def test_no_training_window_spans_two_contractions():
    labels = (Contraction(0, 410, "rest", 0), Contraction(410, 900, "open", 0))
    recording = replace(short(), contractions=labels)
    found = labelled_frames(recording, train(short()).recipe)
    assert [frames.sample[[0, -1]].tolist() for _, frames in found] == [[200, 400], [625, 900]]


def test_the_lda_baseline_is_as_good_as_scikit_learns(data):
    default, unseen = trained_subject(data)
    ours = train(repetitions(biopatrec_parts(data), 0, 1), "lda")
    theirs = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
    theirs.fit(default.memory.examples.values, default.memory.examples.gesture)
    frames = [f for part in unseen.values() for _, f in labelled_frames(part, ours.recipe)]
    values = np.vstack([each.values for each in frames])
    answers = np.array(ours.gestures)[ours.recognizer.recognise(values)[0].argmax(axis=1)]
    assert (answers == theirs.predict(values)).mean() > 0.95


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"contractions": ()}, "no gesture labels"),
        ({"contractions": (Contraction(0, 900, "rest", 0),)}, "needs 2 to 64 gestures"),
        (
            {"contractions": (Contraction(0, 900, "rest", 0), Contraction(900, 999, "open", 0))},
            "open: no stretch of 0.2 s",
        ),
        ({"samples": np.zeros((3900, 8))}, "carries a signal"),
    ],
)
def test_what_cannot_be_learned_is_explained(change, message):
    with pytest.raises(EmgError, match=message):
        train(replace(short(), **change))


def test_a_sensor_that_repeats_its_samples_is_not_taken_for_clipped(data):
    recording = read_recording(data("formats") / "uci-lobov" / "raw_data.txt")
    model = train(recording)
    assert len(model.gestures) == 4
    assert evaluate(model, recording).faulty_windows == 0
    saturated = np.clip(recording.samples * 1000, -0.001, 0.001)
    assert "clipped" in Pipeline(model).push(saturated[6500:8000])[-1].reason
