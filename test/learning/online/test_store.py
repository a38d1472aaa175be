"""The profile in use: Undo, a full disk, a damaged file, a kill and a second copy."""

from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import pytest

from benchmarks.prompted.wearer import AtOnce
from emg_prosthesis._support import files
from emg_prosthesis.learning import load_model, train
from emg_prosthesis.learning.online import choosing
from emg_prosthesis.learning.online.calibration import Training
from emg_prosthesis.learning.online.coach import Coach
from emg_prosthesis.learning.online.filing import Filing
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.learning.online.profiles.first_model import first_model
from emg_prosthesis.learning.online.profiles.undo import MOST_LEARNED
from emg_prosthesis.learning.online.session import Outcome
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording

USED = {("2027-01-14", "uses", "close"): 3.0}


@cache
def small_model():
    return train(simulated_recording(("rest", "close")), "lda")


class Wearer:
    """Each calibration is told from the others by the name of its sensor."""

    def __init__(self, name="anna"):
        first = first_model(Profiles(), name)
        self.coach = Coach(Profiles(), first.profile, first.model, AtOnce(), id)
        self.filing, self.warning = Filing(self.coach), first.warning

    def ask(self, activity, **arguments):
        outcomes = []
        self.coach.start(partial(activity, **arguments), outcomes.append)
        return outcomes[0]

    def calibrate(self, mark):
        def learn(session):
            yield from ()
            old = session.model or small_model()
            model = replace(old, setup=replace(old.setup, sensor=mark))
            return Outcome(True, "", model, what=f"calibration {mark}")

        return self.ask(learn)

    def choose(self, level):
        return self.ask(choosing.set_sensitivity, level=level)

    def undo(self):
        return self.ask(self.coach.undo)


def stored(name="anna"):
    model = Profiles().load(name)
    return model.setup.sensor, model.choices.sensitivity


@pytest.fixture
def wearer():
    wearer = Wearer()
    wearer.calibrate("a"), wearer.calibrate("b")
    return wearer


@pytest.fixture
def fill_disk(monkeypatch):
    def refuse(file):
        raise OSError(28, "No space left on device")

    real = files.os.fsync
    return lambda full: monkeypatch.setattr(files.os, "fsync", refuse if full else real)


def test_settings_rewrite_no_model_and_push_no_calibration_out_of_undo(wearer):
    path = Profiles().model_path("anna")
    before = path.read_bytes(), path.stat().st_ino
    for step in range(1, 31):
        wearer.choose(step / 100)
    assert (path.read_bytes(), path.stat().st_ino) == before
    assert len(list(path.parent.glob("undo/*.emg"))) == 1
    assert load_model(path).choices.sensitivity == 0.3
    assert stored(Profiles().take_in("moved", Profiles().export("anna"))) == ("b", 0.3)
    wearer.coach.store.close()
    restarted = Wearer()
    assert restarted.undo().message == "Undid the setting “Sensitivity”."
    assert stored() == ("b", 0.29)
    messages = [restarted.undo().message for _ in range(31)]
    assert messages[-2:] == ["Undid calibration b.", "There is nothing to undo."]
    assert stored() == ("a", 0.5)


def test_undo_keeps_ten_calibrations_with_the_settings_between_them(wearer):
    for step in range(MOST_LEARNED + 3):
        wearer.choose(step / 100), wearer.calibrate(f"{step}")
    assert sum(wearer.undo().success for _ in range(40)) == 2 * MOST_LEARNED
    assert stored() == ("2", 0.02)


@pytest.mark.parametrize("change", ["calibrate", "choose"])
def test_on_a_full_disk_undo_takes_back_the_unsaved_change_only(wearer, fill_disk, change):
    fill_disk(True)
    outcome = wearer.calibrate("c") if change == "calibrate" else wearer.choose(0.1)
    assert "in use but was not saved" in outcome.message
    assert "not saved yet" in wearer.ask(wearer.filing.load_profile, name="ben").message
    assert wearer.undo().success and not wearer.coach.store.problem
    assert stored() == ("b", 0.5) and wearer.coach.model.setup.sensor == "b"
    assert wearer.undo().success and stored() == ("a", 0.5)


def test_a_failed_save_is_made_good_with_its_steps_of_undo(wearer, fill_disk):
    fill_disk(True)
    wearer.calibrate("c"), wearer.choose(0.1)
    fill_disk(False)
    wearer.coach.store.save()
    assert stored() == ("c", 0.1) and not wearer.coach.store.problem
    assert [wearer.undo().success and stored() for _ in range(2)] == [("c", 0.5), ("b", 0.5)]


@pytest.mark.parametrize("length", [0, 10, 2000, None])
def test_a_damaged_model_gives_way_to_the_newest_whole_step(wearer, length):
    wearer.calibrate("c"), wearer.calibrate("d"), wearer.choose(0.1)
    wearer.coach.store.close()
    path = Profiles().model_path("anna")
    path.unlink() if length is None else path.write_bytes(path.read_bytes()[:length])
    max(path.parent.glob("undo/*.emg")).write_bytes(b"")
    restarted = Wearer("")
    assert "was damaged" in restarted.warning and restarted.coach.profile == "anna"
    assert stored() == ("b", 0.5) and path.with_suffix(".damaged").exists() == (length is not None)
    assert restarted.undo().success and stored() == ("a", 0.5)


def test_damaged_settings_cost_only_themselves_and_a_newer_model_is_left_alone(wearer):
    wearer.choose(0.1)
    wearer.coach.store.close()
    path = Profiles().model_path("anna")
    path.with_name("model.emg.choices").write_text("{")
    assert "settings of anna were damaged" in first_model(Profiles()).warning
    assert stored() == ("b", 0.5)
    path.write_bytes(newer := path.read_bytes().replace(b"model 3\n", b"model 9\n"))
    first = first_model(Profiles())
    assert (first.profile, first.model, path.read_bytes()) == ("anna-2", None, newer)


@pytest.mark.parametrize("when", ["before", "after"])
def test_a_kill_during_a_rename_still_starts_with_that_profile(wearer, monkeypatch, when):
    def rename(folder, to, real=Path.rename):
        when == "after" and real(folder, to)
        raise SystemExit

    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(SystemExit):
        Profiles().rename("anna", "Zoë")
    wearer.coach.store.close()
    first = first_model(Profiles())
    assert first.profile == ("anna" if when == "before" else "Zoë") and first.model


def test_a_second_copy_goes_on_under_its_own_name_and_cannot_touch_the_first(wearer):
    second = Wearer()
    assert "Another running copy" in second.warning and second.choose(0.1).success
    assert (stored(), stored("anna-2")) == (("b", 0.5), ("b", 0.1))
    for activity in (second.filing.load_profile, second.filing.delete_profile):
        assert "in use by another" in second.ask(activity, name="anna").message
    assert not second.ask(second.filing.rename_profile, name="anna", new_name="x").success
    assert wearer.ask(wearer.filing.load_profile, name="ben").success
    assert second.ask(second.filing.load_profile, name="anna").success


def test_any_profile_is_copied_whole_and_an_invisible_one_blocks_no_name(wearer):
    Profiles().add_progress("anna", USED), wearer.choose(0.1)
    wearer.ask(wearer.filing.load_profile, name="ben")
    for invisible in ("copy", "👩‍🔬"):
        Profiles().add_progress(invisible, {("2027-01-15", "uses", "open"): 1.0})
    assert wearer.ask(wearer.filing.duplicate_profile, name="anna", new_name="copy").success
    assert wearer.ask(wearer.filing.rename_profile, name="copy", new_name="👩‍🔬").success
    assert (stored("👩‍🔬"), Profiles().progress("👩‍🔬")) == (("b", 0.1), USED)
    assert Profiles().undo_steps("👩‍🔬").newest() == "the setting “Sensitivity”"


@pytest.mark.parametrize(("sensor", "ring"), [("myo", True), ("", True), ("serial", False)])
def test_a_calibration_takes_over_ring_only_on_the_same_sensor(sensor, ring):
    recordings = [simulated_recording(("rest", "close"), seconds=1)]
    old = Training("lda", True, sensor="myo").model(recordings, None, False)
    assert Training(sensor=sensor).model(recordings, old, False).setup.ring == ring
    assert not Training(ring=False).model(recordings, old, False).setup.ring
