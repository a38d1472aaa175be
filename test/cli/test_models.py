"""train, predict, inspect and realign, on a real subject's plain CSV."""

import csv
import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.sets import datasets
from emg_prosthesis.cli.main import COMMANDS
from emg_prosthesis.learning import save_model
from support.subjects import biopatrec_parts, repetitions, trained_subject, write_plain


@pytest.fixture
def files(data, tmp_path):
    model, unseen = trained_subject(data)
    save_model(model, tmp_path / "model")
    return tmp_path / "model", write_plain(tmp_path / "close.csv", [unseen["close"]])


def rows(output):
    return list(csv.DictReader(output.splitlines()))


def test_train_then_inspect_then_predict(cli, data, files, tmp_path):
    taught = write_plain(tmp_path / "taught.csv", repetitions(biopatrec_parts(data), 0, 1))
    model = tmp_path / "anna.emg"
    assert cli("train", taught, "-o", model)[0] == 0
    facts = json.loads(cli("inspect", model, "--json")[1])
    assert [facts[key] for key in ("rate", "window_ms", "step_ms")] == [2000, 200, 25]
    assert {rule.rpartition(" THEN ")[2] for rule in facts["rules"]} == set(facts["gestures"])
    assert "IF x1 is" in cli("inspect", model)[1]
    decisions = rows(cli("predict", model, files[1])[1])
    assert list(decisions[0]) == ["sample", "gesture", "action", "confidence", "speed"]
    assert [int(row["sample"]) for row in decisions] == list(range(400, 4201, 50))
    assert np.mean([row["action"] == "close" for row in decisions]) > 0.8

    before = model.read_bytes()
    assert "--force" in cli("train", taught, "-o", model, "--preset", "lda")[2]
    assert cli("train", taught, "-o", taught, "--force")[0] == 2
    assert model.read_bytes() == before


def test_a_name_that_is_a_formula_stays_text(cli, data, files):
    model = trained_subject(data)[0]
    names = tuple("=1+1" if name == "close" else name for name in model.gestures)
    save_model(replace(model, gestures=names), files[0])
    assert "'=1+1" in {row["gesture"] for row in rows(cli("predict", *files)[1])}


def test_a_faster_recording_is_resampled_and_counted_in_its_own_samples(cli, data, files):
    from scipy.signal import resample_poly

    close = trained_subject(data)[1]["close"].samples
    write_plain(files[1], [datasets.contraction(resample_poly(close, 2, 1), 4000, "close", 0)])
    _, output, warnings = cli("predict", *files)
    assert "Resampled from 4000 Hz to 2000 Hz" in warnings
    assert int(rows(output)[-1]["sample"]) == pytest.approx(2 * len(close), abs=2)
    assert np.mean([row["gesture"] == "close" for row in rows(output)]) > 0.9


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["predict", "MODEL", "FILE", "--channels", "1,2"], "for 4 channels, but"),
        (["predict", "MODEL", "FILE", "--rate", "200"], "Train a model at 200 Hz"),
        (["predict", "MODEL", "FILE", "--sensitivity", "2"], "between 0 and 1"),
        (["predict", "FILE", "FILE"], "is not a model"),
        (["predict", "absent", "FILE"], "Cannot read the model absent"),
        (["train", "FILE", "-o", "NEW"], "needs 2 to 64 gestures"),
        (["train", "FILE", "-o", "NEW", "--preset", "kezri"], "Did you mean khezri?"),
        (["train", "FILE", "-o", "NEW", "--features", "mva"], "no feature 'mva'"),
        (["realign", "MODEL", "FILE", "-o", "NEW"], "--ring"),
    ],
)
def test_bad_input_gets_a_short_message(cli, files, tmp_path, words, message):
    names = {"MODEL": files[0], "FILE": files[1], "NEW": tmp_path / "new"}
    code, output, error = cli(*(names.get(word, word) for word in words))
    assert (code, output) == (2, "")
    assert message in error
    assert len(error.splitlines()) <= 2
    assert not names["NEW"].exists()


def test_realign_mends_a_really_turned_band(cli, data, tmp_path):
    subject = datasets.subjects(data("ciil"), "*/subject*")[0]
    taught, use, tested = (
        write_plain(tmp_path / f"{part}.csv", datasets.ciil(subject, part))
        for part in ("training", "trial_1", "trial_2")
    )
    cli("train", taught, "--ring", "-o", old := tmp_path / "old")
    new = tmp_path / "new"
    assert "has turned by" in cli("realign", old, use, "-o", new)[1]
    before, after = (
        json.loads(cli("evaluate", model, tested, "--json")[1])["balanced_accuracy"]
        for model in (old, new)
    )
    assert before < 0.7 < 0.9 < after


def test_files_need_no_ros_and_help_needs_nothing_heavy(files):
    code = f"""
import contextlib, sys
from emg_prosthesis.cli.main import main
with contextlib.suppress(SystemExit):
    main(["--help"])
assert "numpy" not in sys.modules
sys.modules["rclpy"] = None
assert main(["inspect", "{files[0]}"]) == main(["predict", "{files[0]}", "{files[1]}"]) == 0
assert not {{"scipy", "sklearn"}} & set(sys.modules)
assert main(["run"]) == 2
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert 'pip install ".[ros]"' in done.stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(cli, command):
    code, output, _ = cli(command, "--help")
    assert code == 0
    assert output.startswith(f"usage: emg-prosthesis {command}")
