// The dialogs. One is open at a time, over the screen but never over the stop button.

import { $, make, percent, say, set, show, titled } from "./dom.js";
import { send, state } from "./link.js";
import { usualGestures } from "./repertoire.js";

const REPETITIONS = [1, 2, 3, 5];
let opener = null;

export const openDialog = () => document.querySelector("dialog[open]");

export function close() {
  openDialog()?.close();
  $("main").inert = false;
  show("veil", false);
  opener?.focus();
}

// `submit` gets the form's values and the button that was pressed.
function open(name, submit) {
  close();
  opener = document.activeElement;
  const dialog = $(`${name}-dialog`);
  const form = dialog.querySelector("form");
  for (const choice of dialog.querySelectorAll(".demonstrate")) choice.hidden = state.hand?.real === false;
  form?.reset();
  if (form) {
    form.onsubmit = (event) => {
      event.preventDefault();
      close();
      submit(new FormData(form), event.submitter);
    };
  }
  $("main").inert = true;
  show("veil", true);
  dialog.show();
  return form;
}

const choice = (type, name, value, words, defaultChecked) =>
  make("label", { className: "choice" }, make("input", { type, name, value, defaultChecked }), words);

function offerRepetitions(id, usual) {
  const counts = usual ? REPETITIONS : [0, ...REPETITIONS];
  $(id).replaceChildren(...counts.map((n) => choice("radio", "repetitions", n, n ? `${n}` : "As needed", n === usual)));
}

const isPair = (name) => /[^+]\+[^+]/u.test(name);
const partsKey = (name) => name.split("+").sort().join("+");

// Those that the model has, and then each two of these gestures that move different joints.
function pairsOf(singles, known) {
  const axes = new Map(Object.entries(state.setup.axes));
  const movable = singles.filter((name) => axes.has(name));
  const possible = movable.flatMap((one, index) =>
    movable.slice(index + 1).filter((other) => axes.get(other) !== axes.get(one)).map((other) => `${one}+${other}`));
  return [...known, ...possible.filter((name) => !known.map(partsKey).includes(partsKey(name)))];
}

function calibrationSeconds(singles, pairs, repetitions) {
  const { thorough, brief, changing_posture: changing } = state.setup;
  const pace = repetitions ? thorough : brief;
  const trials = repetitions ? repetitions * (singles + pairs) : 2.5 * singles + pairs;
  const pauses = repetitions || !singles ? 0 : 2 * changing;
  return 5 * Math.round((pace.first_rest + pauses + trials * (pace.countdown + pace.contraction)) / 5);
}

const record = (gesture, values) =>
  send("calibrate", { gestures: [gesture], keep_others: true, demonstrate: values.has("demonstrate") });

function openCalibration() {
  const { trainer, setup } = state;
  const usual = (trainer.gestures.length ? trainer.gestures : usualGestures()).filter((name) => name !== "rest");
  const offered = [...new Set([...usual.filter((name) => !isPair(name)), ...(state.shown ?? Object.keys(setup.poses))])];
  const boxes = (field, names, ticked) => names.map((name) => choice("checkbox", field, name, titled(name), ticked.includes(name)));
  $("calibrate-gestures").replaceChildren(...boxes("gesture", offered, usual));
  $("calibrate-pairs").replaceChildren(...boxes("pair", usual.filter(isPair), usual));
  offerRepetitions("calibrate-repetitions", 0);
  const form = open("calibrate", (values) => {
    const gestures = [...values.getAll("gesture"), ...values.getAll("pair")];
    send("calibrate", {
      // An untouched choice is left to the trainer, whose preset may ask for gestures of its own.
      gestures: JSON.stringify([...gestures].sort()) === JSON.stringify([...usual].sort()) ? [] : gestures,
      repetitions: Number(values.get("repetitions")),
      demonstrate: values.has("demonstrate"),
    });
  });
  form.onchange = (event) => {
    const singles = new FormData(form).getAll("gesture");
    if (!event || event.target.name === "gesture") {
      const kept = new FormData(form).getAll("pair").filter((name) => name.split("+").every((part) => singles.includes(part)));
      $("calibrate-pairs").replaceChildren(...boxes("pair", pairsOf(singles, kept), kept));
      show("pairs", $("calibrate-pairs").children.length);
    }
    const values = new FormData(form);
    const seconds = calibrationSeconds(singles.length, values.getAll("pair").length, Number(values.get("repetitions")));
    const loss = trainer.gestures.length ? " It replaces this profile's gestures. Undo brings them back." : "";
    say("calibrate-length", singles.length ? `About ${seconds} seconds.${loss}` : "Choose at least one gesture.");
    $("start-calibration").disabled = !singles.length;
  };
  form.onchange();
}

function openAdding() {
  const known = state.trainer.gestures;
  const free = [...Object.keys(state.setup.poses), ...pairsOf(known, known.filter(isPair))].filter((name) => !known.includes(name));
  const choose = (name) => {
    form.elements.gesture.value = name;
    form.querySelector(".primary").focus();
  };
  $("add-suggestions").replaceChildren(
    ...free.map((name) => make("button", { type: "button", onclick: () => choose(name) }, titled(name))));
  const form = open("add", (values) => record(values.get("gesture"), values));
}

export function openEditor(name) {
  say("edit-title", titled(name));
  say("edit-text", "Recording again replaces what is known of this gesture, and keeps the others. Undo takes any change back.");
  show("drop", name !== "rest");
  $("drop").onclick = () => {
    close();
    send("drop", { name });
  };
  open("edit", (values) => record(name, values));
}

function openProfiles() {
  const { profiles, profile } = state.trainer;
  $("profile-list").replaceChildren(...profiles.map((name) => {
    const button = make("button", { type: "button" }, name);
    button.setAttribute("aria-pressed", name === profile);
    button.onclick = () => {
      close();
      if (name !== profile) send("load_profile", { name });
    };
    return button;
  }));
  const form = open("profiles", (values, button) => send(button.value, { name: values.get("profile") }));
  const field = form.elements.profile;
  field.oninput = () =>
    field.setCustomValidity(profiles.includes(field.value.trim()) ? "That profile exists. Choose it above." : "");
  field.oninput();
}

function openTests() {
  offerRepetitions("test-repetitions", state.setup.repetitions);
  show("last-report", state.report);
  const form = open("tests", (values) => send("test", { test: values.get("test"), repetitions: Number(values.get("repetitions")) }));
  // One round of the Fitts test has 15 targets already.
  form.onchange = ({ target }) => target.value === "fitts" && (form.elements.repetitions.value = 1);
}

export function openReport() {
  const { report } = state;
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

$("open-calibrate").onclick = openCalibration;
$("open-add").onclick = openAdding;
$("open-more").onclick = () => open("more");
$("open-profiles").onclick = openProfiles;
$("open-tests").onclick = openTests;
$("last-report").onclick = openReport;
$("open-help").onclick = () => open("help");
// A virtual hand drops nothing, so it need not ask.
$("open-release").onclick = () => (state.hand.real ? open("release", () => send("release")) : send("release"));
$("veil").onclick = ({ target }) => (target === $("veil") || target.closest("[data-close]")) && close();
