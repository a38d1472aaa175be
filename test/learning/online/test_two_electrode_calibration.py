"""After a guided calibration, a Mamdani preset moves the hand however the electrodes are wired."""

from functools import partial

import pytest

from benchmarks.prompted.wearer import Sitting
from benchmarks.sets import datasets
from benchmarks.sets.tasks import TASKS
from emg_prosthesis.control import Pipeline
from emg_prosthesis.evaluation import evaluate
from emg_prosthesis.learning.model_file import model_bytes, parse_model
from emg_prosthesis.learning.online.calibration import Training, calibrate
from emg_prosthesis.sources import SourceSettings, open_source
from emg_prosthesis.sources.stand_ins.replay_wearer import RecordedWearer
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording


def calibrated(wearer):
    outcome = Sitting(wearer).run(partial(calibrate, training=Training("ulkir"), repetitions=2))
    assert outcome.success
    assert "alike" not in outcome.message
    return parse_model(model_bytes(outcome.model), "stored")


def test_two_of_a_band_s_electrodes_are_chosen_and_only_they_can_hold_the_hand():
    model = calibrated(open_source(SourceSettings(channel_count=8)))
    flexor, extensor = model.recognizer.definition.electrodes
    use = simulated_recording(("rest", "close", "rest", "open"), efforts=(0.5,), seed=1)
    use.samples[:, model.recipe.unused[0]] = 0
    assert {*model.recipe.unused} == {*range(8)} - {flexor, extensor}
    assert evaluate(model, use).actions["right"] > 0.9
    use.samples[:, extensor] = 0
    assert f"Electrode {extensor + 1}" in Pipeline(model).push(use.samples)[-1].reason


@pytest.mark.parametrize("channels", [(0, 1, 2, 3), (3, 2, 1, 0)])
def test_the_order_of_a_real_wearer_s_leads_does_not_matter(data, channels):
    subject = TASKS["biopatrec-4ch"].subjects(data("biopatrec").parent)[0]
    parts = datasets.biopatrec(subject, channels)
    parts = [part for part in parts if part.gestures[0] in ("rest", "open", "close")]
    taught = [part for part in parts if part.contractions[0].repetition < 2]
    model = calibrated(RecordedWearer(datasets.joined(taught)))
    actions = evaluate(model, [part for part in parts if part not in taught]).actions
    assert actions["right"] > 0.7
    assert actions["wrong"] == 0
