"""emg-prosthesis export, as a maker uses it."""

import csv
import re
import subprocess
from dataclasses import replace

import pytest

from emg_prosthesis.learning import save_model, train
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.recordings import write_recording
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from support.envelopes import CALIBRATION, envelopes

NAMES = {"open": '=*/"öffnen",\\??/', "close": "#include_<x>"}


def test_predict_prints_the_same_whatever_the_gestures_are_called(cli, tmp_path):
    recording = envelopes(CALIBRATION)
    labels = (replace(c, gesture=NAMES.get(c.gesture, c.gesture)) for c in recording.contractions)
    recording = replace(recording, contractions=tuple(labels))
    save_model(train(recording), tmp_path / "model")
    # The columns are found by their names, whatever their order.
    swapped = replace(
        recording, samples=recording.samples[:, ::-1], channels=recording.channels[::-1]
    )
    write_recording(tmp_path / "use.csv", swapped)
    code, said, _ = cli("export", tmp_path / "model", "-o", tmp_path / "out")
    assert code == 0 and "kB of flash" in said and "has no pose for #include" in said
    subprocess.run(
        ["make", "--silent", "-C", tmp_path / "out", "predict", "CFLAGS=-O0"], check=True
    )

    def predict(text):
        return subprocess.run(tmp_path / "out/predict", input=text, capture_output=True, text=True)

    printed = predict((tmp_path / "use.csv").read_text()).stdout
    expected = cli("predict", tmp_path / "model", tmp_path / "use.csv")[1]
    ours, theirs = ([row[:3] for row in csv.reader(t.splitlines())] for t in (expected, printed))
    assert ours == theirs and ["'" + NAMES["open"]] * 2 in [row[1:] for row in ours]
    for text, words in (("a\n1\n", "one column for each"), ("a,b\n1,2\n3,x\n", "line 3")):
        assert predict(text).returncode == 2 and words in predict(text).stderr


def test_a_profile_is_exported_and_a_second_export_keeps_the_makers_wiring(cli, tmp_path):
    Profiles().save("anna", train(envelopes(CALIBRATION), "two-site"))
    command = ("export", "anna", "-o", tmp_path / "my_hand", "--board", "uno")
    assert cli(*command)[0] == 0 and (tmp_path / "my_hand/my_hand.ino").is_file()
    (tmp_path / "my_hand/wiring.h").write_text("mine")
    assert "--force" in cli(*command)[2]
    assert cli(*command, "--force")[0] == 0
    assert (tmp_path / "my_hand/wiring.h").read_text() == "mine"


@pytest.mark.parametrize(
    ("preset", "signal", "flags", "words"),
    [
        ("lda", {}, (), "cannot be exported. Train with --preset default"),
        ("default", {}, ("--board", "uno"), "runs only the presets one-site and two-site"),
        ("default", {"channels": 8}, ("--board", "pico"), "3 inputs.*export for esp32-s3"),
        ("default", {"rate": 2000}, ("--board", "pico"), "could not keep up.*at 1000 Hz"),
        ("default", {}, ("--wake", "wave"), "no gesture wave"),
    ],
)
def test_what_cannot_run_is_refused_with_what_would(cli, tmp_path, preset, signal, flags, words):
    recording = simulated_recording(
        ("rest", "open", "close"), seconds=1.0, **{"channels": 2, **signal}
    )
    save_model(train(recording, preset), tmp_path / "model")
    code, _, error = cli("export", tmp_path / "model", "-o", tmp_path / "out", *flags)
    assert code and re.search(words, error, re.DOTALL) and not (tmp_path / "out").exists()
