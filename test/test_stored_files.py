"""What each format stored opens whole. The fixtures are synthetic, and are never regenerated."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from emg_prosthesis.bringup.saved_setup import SavedSetup
from emg_prosthesis.choices import Choices, GestureSettings, OwnPose
from emg_prosthesis.hands.servos.servo_hand import bus_of
from emg_prosthesis.learning import load_model, train
from emg_prosthesis.learning.model import fit_model
from emg_prosthesis.learning.model_file import model_bytes, parse_model
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.learning.online.profiles.in_use import ProfileInUse
from emg_prosthesis.recordings import read_recording
from support.needs import need_module

STORED = Path(__file__).parent / "fixtures" / "format-1"
MODELS = sorted((STORED / "models").glob("*.emg"))
SECOND, THIRD = STORED.with_name("format-2"), STORED.with_name("format-3")
#: A model, a recording, and what `predict` printed for them.
DECIDED = [
    *(
        (path, STORED / f"{path.name.partition('.')[0]}.csv", path.with_suffix(".csv"))
        for path in MODELS
    ),
    (next(SECOND.rglob("model.emg")), SECOND / "band.csv", SECOND / "decisions.csv"),
]
NEWEST = (next(THIRD.rglob("model.emg")), THIRD / "envelope.csv", THIRD / "decisions.csv")


@pytest.mark.parametrize(
    ("path", "recording", "decided"), [*DECIDED, NEWEST], ids=lambda path: path.stem
)
def test_a_model_decides_as_it_did(cli, path, recording, decided):
    code, output, _ = cli("predict", path, recording)
    assert code == 0
    now, then = (list(csv.DictReader(text.splitlines())) for text in (output, decided.read_text()))
    assert [row["gesture"] for row in now] == [row["gesture"] for row in then]
    confidences = [[float(row["confidence"]) for row in rows] for rows in (now, then)]
    assert confidences[0] == pytest.approx(confidences[1], abs=1e-3)
    assert {row["action"] for row in now} == {row["action"] for row in then}


@pytest.mark.parametrize("path", [each[0] for each in DECIDED], ids=lambda path: path.stem)
def test_an_older_model_is_saved_as_format_3_with_nothing_lost(path):
    then = json.loads(path.read_bytes().split(b"\n")[1])
    data = model_bytes(load_model(path))
    first_line, now = data.split(b"\n")[0], json.loads(data.split(b"\n")[1])
    assert first_line.endswith(b" 3") and model_bytes(parse_model(data, "it")) == data
    assert now["memory"]["review"] == then["review"]
    assert now["choices"]["sensitivity"] == then["setup"]["sensitivity"]
    assert (now["memory"]["examples"] is None) == (then["examples"] is None)


def test_a_model_can_go_on_learning():
    model = load_model(STORED / "models" / "band.default.emg")
    assert (len(MODELS), model.setup.ring, len(model.memory.examples)) == (10, True, 102)
    assert fit_model(model.setup, model.memory.examples).gestures == ("rest", "close", "open")


def test_the_last_profile_is_found_with_its_calibration(tmp_path):
    shutil.copytree(STORED / "data_home", tmp_path / "data_home")
    profiles = Profiles()
    assert profiles.names() == [profiles.last()] == ["left arm"]
    model = profiles.load("left arm")
    assert model.gestures == ("rest", "close", "open")
    (calibration,) = (profiles.folder / "left arm").glob("calibration-*.csv")
    assert len(train(read_recording(calibration)).memory.examples) == len(model.memory.examples)
    assert profiles.take_in("copy", profiles.export("left arm")) == "copy"
    assert model.choices == Choices() and not profiles.progress("left arm")


def test_a_profile_of_format_2_opens_with_its_settings_progress_undo_and_export(tmp_path):
    shutil.copytree(SECOND / "data_home", tmp_path / "data_home")
    profiles = Profiles()
    fist = GestureSettings("close", "Fist", True, 0.5, 0.7, "mug")
    mug = OwnPose("mug", (("index_mcp", 0.8), ("thumb_cmc", 0.4)))
    for name in (profiles.last(), profiles.take_in("new", (SECOND / "exported.zip").read_bytes())):
        model, progress = profiles.load(name), profiles.progress(name)
        assert model.choices == Choices(
            (fist, GestureSettings("open", enabled=False)), (mug,), keep_up=True
        )
        assert len(model.memory.earlier) == len(model.thresholds.part_weights) == 1
        assert model.refitted(model.memory.examples).thresholds.veto and model.thresholds.veto
        assert (len(progress), progress["2026-12-23", "wearing_seconds", ""]) == (5, 5400.5)
    assert ProfileInUse(profiles, "left arm").undo(model).choices == Choices()


def test_a_profile_of_format_3_opens_with_its_triggers_undo_and_export(tmp_path):
    shutil.copytree(THIRD / "data_home", tmp_path / "data_home")
    profiles = Profiles()
    for name in (profiles.last(), profiles.take_in("new", (THIRD / "exported.zip").read_bytes())):
        model = profiles.load(name)
        assert model.choices == Choices(
            (GestureSettings("close", ceiling=0.6, threshold=0.3, gain=1.5),),
            triple_pulse="key",
            hold_open="wrist",
            grip_list=("close", "tripod"),
            return_after=20.0,
        )
    in_use = ProfileInUse(profiles, "left arm")
    model = in_use.undo(model)
    assert (model.setup.preset, model.choices) == ("two-site", Choices())
    model = in_use.undo(model)
    assert model.setup.preset == "default" and model.recipe.reference.steepest > 0


def test_a_saved_set_up_opens_with_its_servos_wherever_its_folder_is_moved(tmp_path):
    shutil.copytree(SECOND / "data_home", tmp_path / "data_home")
    options = SavedSetup().load()
    servos = bus_of("arduino").load_profile(options.pop("hand_profile")).servos
    assert (len(servos), servos[0].ends) == (5, (1900, 1050))
    assert options == {
        **{"source": "serial", "port": "/dev/ttyACM0", "channels": "1,2,3,4"},
        **{"hand": "arduino", "hand_port": "/dev/ttyACM1"},
    }


def test_a_recording_opens_as_csv_and_as_a_bag():
    need_module("rosbags")
    table, bag = (read_recording(STORED / f"band.{suffix}") for suffix in ("csv", "mcap"))
    assert (table.rate, table.samples.shape, table.synthetic) == (200, (600, 8), True)
    assert np.array_equal(table.samples, bag.samples)
    assert table.contractions == bag.contractions
    assert [(c.start, c.stop, c.gesture) for c in bag.contractions][-1] == (460, 600, "open")


def test_a_pickled_classifier_scores_as_it_did():
    # In a new process, where nothing of ours has been imported yet.
    check = (
        "import pickle, sys, numpy; stored = pickle.load(sys.stdin.buffer);"
        "scores = stored['classifier'].predict_proba(stored['rows']);"
        "numpy.testing.assert_allclose(scores, stored['scores'], atol=1e-9);"
        "stored['classifier'].partial_fit(stored['rows'], scores.argmax(axis=1))"
    )
    pickled = (STORED.with_name("format-1-pickle") / "anfis.pickle").read_bytes()
    subprocess.run([sys.executable, "-c", check], input=pickled, check=True)
