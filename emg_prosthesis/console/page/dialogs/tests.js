// Starting a usability test, and its results.

import { $, make, percent, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { titled } from "../common/names.js";
import { offerRepetitions, open } from "./frame.js";

function openTests() {
  offerRepetitions("test-repetitions", state.setup.repetitions);
  show("last-report", false);
  const submit = (values) => send("test", { test: values.get("test"), repetitions: Number(values.get("repetitions")) });
  let profile = "";
  // Just after a reload, the page does not yet know whose results to ask for.
  function render() {
    if (profile || !state.trainer?.profile) return;
    profile = state.trainer.profile;
    offerLastReport(profile);
  }
  const form = open("tests", { submit, render });
  // One round of the Fitts test has 15 targets already.
  form.onchange = ({ target }) => target.value === "fitts" && (form.elements.repetitions.value = 1);
}

async function offerLastReport(profile) {
  const answer = await fetch(`/last-test.json?name=${encodeURIComponent(profile)}`).catch(() => null);
  const report = answer?.ok ? await answer.json() : null;
  show("last-report", report?.trials);
  $("last-report").onclick = () => openReport(report);
}

export function openReport(report) {
  const seconds = (value) => (value == null ? "–" : `${value.toFixed(2)} s`);
  const figures = (of) => [seconds(of.selection_time), seconds(of.completion_time), percent(of.path_efficiency)];
  const names = ["Completion rate", "Selection time", "Completion time", "Path efficiency"];
  say("report-text", report.message);
  $("report-figures").replaceChildren(...[percent(report.completion_rate), ...figures(report)].map(
    (figure, index) => make("div", {}, make("dt", {}, names[index]), make("dd", {}, figure))));
  $("report-trials").replaceChildren(...report.trials.map((trial) => {
    const cells = [titled(trial.gesture), trial.completed ? "Yes" : "No", ...figures(trial)];
    return make("tr", {}, ...cells.map((cell) => make("td", {}, cell)));
  }));
  say("report-path", report.csv_path && `Saved as ${report.csv_path}`);
  set($("report-file"), { href: `/results/${encodeURIComponent(report.file)}`, hidden: !report.file });
  open("report");
}

$("open-tests").onclick = openTests;
