import csv
import json
import re
import shlex
import shutil
from dataclasses import replace
from datetime import datetime
from itertools import cycle
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from emg_prosthesis.evaluation.usability.results_csv import results_dir, save_trials
from emg_prosthesis.evaluation.usability.trials import Trial
from emg_prosthesis.learning.model_file import save_model
from emg_prosthesis.learning.training import train
from emg_prosthesis.recordings import read_recording, write_recording
from emg_prosthesis.signal.features import FEATURES
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from support.needs import need_module, need_program
from support.two_muscles import CALIBRATION, two_muscles

AWKWARD = '<b>"fist"&amp;</b>'
GESTURES = ("rest", "open", AWKWARD)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("evaluate")
    known, new, model = folder / "known.csv", folder / "<i>new.csv", folder / "<u>.model"
    write_recording(known, simulated_recording(GESTURES, channels=2))
    write_recording(new, simulated_recording(GESTURES, (0.4, 0.6), channels=2, seed=1))
    save_model(train(read_recording(known)), model)
    return SimpleNamespace(known=known, new=new, model=model)


def test_text_gives_every_score(cli, files):
    code, out, err = cli("evaluate", files.model, files.new)
    assert code == 0
    for words in ("per window", "per contraction", "specificity", "of 438 windows", "gates"):
        assert words in out
    assert "Synthetic" in err
    assert "trained on" not in err


def test_json_is_all_of_stdout_and_admits_training_data(cli, files):
    _, out, err = cli("evaluate", files.model, files.known, "--json", "--cross-validate")
    scores = json.loads(out)
    assert scores["gestures"] == list(GESTURES)
    assert scores["trained_on"] and scores["synthetic"]
    assert "trained on" in err
    for each in (scores, scores["cross_validation"]):
        assert sum(map(sum, each["confusion"])) == each["windows"] == 9 * 73
        assert each["contractions"] == 9


def test_unknown_labels_and_resampling_are_told(cli, files, tmp_path):
    recording = simulated_recording(("rest", "pinch"), (0.5,), rate=2000, channels=2)
    write_recording(tmp_path / "other.csv", recording)
    err = cli("evaluate", files.model, tmp_path / "other.csv")[2]
    assert "does not know pinch" in err
    assert "Resampled from 2000 Hz" in err


def test_an_unlabelled_file_is_an_error(cli, files, tmp_path):
    write_recording(tmp_path / "bare.csv", replace(read_recording(files.new), contractions=()))
    code, out, err = cli("evaluate", files.model, tmp_path / "bare.csv")
    assert code and not out
    assert "no gesture labels" in err


def test_the_report_replaces_nothing_unasked_and_never_an_input(cli, files, tmp_path):
    (page := tmp_path / "report.html").write_text("mine")
    command = ("evaluate", files.model, files.new, "--report")
    assert "--force" in cli(*command, page)[2]
    assert page.read_text() == "mine"
    for path in (files.model, files.new):
        assert "part of the input" in cli(*command, path, "--force")[2]
    assert cli(*command, page, "--force")[0] == 0
    assert page.read_bytes().startswith(b"<!DOCTYPE html>")


def test_the_report_draws_offline_and_names_stay_text(cli, files, tmp_path):
    report = tmp_path / "report.html"
    assert cli("evaluate", files.model, files.new, "--report", report, "--cross-validate")[0] == 0
    chromium, heard = need_program("chromium", "chromium"), []
    with need_module("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 400, "height": 800})
        page.on("request", lambda request: heard.append(request.url))
        page.on("console", lambda message: heard.append(message.text))
        page.goto(report.as_uri())
        assert heard == [report.as_uri()]
        words = page.inner_text("body")
        for expected in (AWKWARD, "<i>new.csv", "<u>.model", "Synthetic", "Cross-validated"):
            assert expected in words
        assert page.locator("u, td b, li b, p i, script").count() == 0
        for figure, shape in (
            ("Confusion matrix", "g rect"),
            ("Class clusters", "circle"),
            ("Membership functions of x1", "path"),
            ("Decisions over time", "rect"),
        ):
            shapes = page.locator(f'svg[aria-label="{figure}"] {shape}')
            assert shapes.count() >= 3
            assert shapes.first.bounding_box()["height"] > 1
        assert page.evaluate("document.documentElement.scrollWidth") <= 400


def documented(page, language):
    text = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")
    return text, re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_docs_examples_run_and_their_tables_are_whole(cli, files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("arm.csv", "session.csv"):
        shutil.copy(files.known, name)
    write_recording("rest-and-effort.csv", two_muscles(CALIBRATION))
    papers, (rules,) = documented("papers.md", "yaml")
    evaluation, (code,) = documented("evaluation.md", "python")
    Path("mine.yaml").write_text(rules)
    for command in re.findall("^emg-prosthesis (.*)", papers + evaluation, re.MULTILINE):
        assert cli(*shlex.split(command), "--force")[0] == 0, command
    for key in json.loads(cli("evaluate", "arm.model", "session.csv", "--json")[1]):
        assert f"`{key}`" in evaluation
    for name in FEATURES:
        assert re.search(f"`{name}[`(]", papers)
    exec(code, {})


def test_a_gesture_with_no_pose_is_not_carried_out(cli, files, tmp_path):
    _, out, err = cli("evaluate", files.model, files.new, "--json")
    outcomes = json.loads(out)["outcomes"]
    assert f"no pose for {AWKWARD}" in err
    assert (outcomes["open"]["carried_out"], outcomes[AWKWARD]["missed"]) == (2, {"no pose": 2})
    (tmp_path / "poses.yaml").write_text(f"'{AWKWARD}': {{wrist_rotation: 0.1}}")
    poses = ("--poses", tmp_path / "poses.yaml")
    assert (
        json.loads(cli("evaluate", files.model, files.new, "--json", *poses)[1])["carried_out"] == 1
    )


def test_models_and_presets_are_compared_fold_by_fold(cli, files, tmp_path):
    other, table = shutil.copy(files.model, tmp_path / "other"), tmp_path / "folds.csv"
    systems = ("--compare", "lda", "--compare", other)
    assert "as saved" in cli("evaluate", files.model, files.new, *systems, "--csv", table)[1]
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [row["fold"] for row in rows if row["system"] == "lda"] == ["1", "2", "all"]
    first, second = ([*row.values()][1:] for row in rows if row["fold"] == "as saved")
    assert first == second
    assert "none of the presets" in cli("evaluate", files.model, files.new, "--compare", "ida")[2]


def test_the_report_names_its_wearer_and_its_figures_stand_alone(cli, files, tmp_path):
    trials = [Trial("open", True, 0.2, 1.5), Trial("close", False)]
    for profile in ("anna", "someone else"):
        save_trials("motion", trials, profile, False, datetime(2026, 3, 4, 5, 6))
    (results_dir() / "torn.csv").write_text("test,profile\nmotion,anna")
    about = ("--name", "A & B", "--notes", "left <arm>", "--profile", "anna")
    command = ("evaluate", files.model, files.new, "--figures", tmp_path / "svg", "--report")
    assert "not .pdf" in cli(*command, tmp_path / "a.pdf")[2]
    assert cli(*command, tmp_path / "a.html", *about)[0] == 0
    page = (tmp_path / "a.html").read_text()
    for words in ("for A &amp; B", "left &lt;arm&gt;", "2026-03-04 05:06", "1.5 s", "every 25 ms"):
        assert words in page
    assert page.count("2026-03-04") == 1
    for name in ("confusion", "clusters", "decisions", "memberships"):
        assert AWKWARD in ElementTree.parse(tmp_path / "svg" / f"{name}.svg").getroot().itertext()


def test_train_says_how_good_the_model_is(cli, files, tmp_path):
    _, out, err = cli("train", files.known, "-o", tmp_path / "good")
    assert float(re.search(r"held-out repetitions it recognised ([\d.]+) %", out)[1]) > 95
    assert "no pose" in err
    assert "chance" not in err
    alike = simulated_recording(("rest", "open"), (0.5,) * 6, channels=2)
    names = cycle(("rest", "open", "rest", "close"))
    labels = tuple(replace(label, gesture=next(names)) for label in alike.contractions)
    write_recording(tmp_path / "alike.csv", replace(alike, contractions=labels))
    assert (
        "little better than chance" in cli("train", tmp_path / "alike.csv", "-o", tmp_path / "b")[2]
    )


@pytest.mark.parametrize("preset", ["two-site", "ulkir"])
def test_control_by_two_muscles_has_a_report_and_lacks_no_pose(cli, tmp_path, preset):
    file, model = tmp_path / "a.csv", tmp_path / "model"
    write_recording(file, simulated_recording(("rest", "close", "open"), channels=2))
    assert "no pose" not in cli("train", file, "-o", model, "--preset", preset)[2]
    assert cli("evaluate", model, file, "--report", tmp_path / "a.html")[0] == 0
