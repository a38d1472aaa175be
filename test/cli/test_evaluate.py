import json
import re
import shlex
import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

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
