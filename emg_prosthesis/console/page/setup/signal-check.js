// The step that compares each electrode's level in a contraction with its level at rest.

import { $, fill, make, quantile, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { capital, listed } from "../common/names.js";
import { cue } from "../common/sounds.js";

// Each has its seconds, of which the first is left to the wearer to react.
const PHASES = [
  { cue: "relax", seconds: 3, words: "Relax your arm." },
  { cue: "hold", seconds: 3, words: "Make a firm fist." },
  { cue: "hold", seconds: 3, words: "Spread your fingers wide." },
];
// Multiples of the level at rest.
const [STRONG, FAINT] = [3, 1.5];
let check = null;
// By the input's name, so that unticking one keeps the others' results.
let gains = new Map();
let loudest = 0;

function advance(levels, names) {
  const seconds = (performance.now() - check.since) / 1000;
  if (levels && seconds > 1) check.heard[check.phase].push(levels);
  if (seconds < PHASES[check.phase].seconds) return;
  Object.assign(check, { phase: check.phase + 1, since: performance.now() });
  cue(PHASES[check.phase]?.cue ?? "relax");
  if (check.phase < PHASES.length) return;
  const { heard } = check;
  const level = (rows, index, share) => quantile(rows.map((row) => row[index]), share);
  gains = new Map(heard.some((rows) => !rows.length) ? [] : names.map((name, index) =>
    [name, Math.max(...heard.slice(1).map((rows) => level(rows, index, 0.75))) / (level(heard[0], index, 0.5) || 1e-12)]));
  check = null;
}

function verdict(condition, gain) {
  if (condition !== "good") return [capital(condition), "warn"];
  if (gain === undefined) return ["", ""];
  return gain >= STRONG ? ["Strong", "good"] : [gain >= FAINT ? "Weak" : "No response", "warn"];
}

function summary(states, names) {
  if (!state.signal) return `Waiting for the sensor. ${state.problems?.emg_driver ?? ""}`;
  if (check) return PHASES[check.phase].words;
  const bad = names.filter((_, index) => (states[index] ?? "good") !== "good");
  const poor = names.filter((name) => gains.get(name) < STRONG);
  if (bad.length) return `Electrode ${listed(bad)} has a bad signal. Press it on, or untick it if it is not on your arm.`;
  if (!gains.size) return "Put the electrodes on, and press Check. You will relax, and then contract.";
  return poor.length ? `Move electrode ${listed(poor)} onto a muscle that bulges when you contract, or untick it.` : "Every electrode responds well.";
}

function row(name) {
  const box = make("input", { type: "checkbox", onchange: () => send("use_electrode", { name, used: box.checked }) });
  return make("li", { className: "slider" }, make("label", {}, box, `Electrode ${name}`), make("progress", { ariaHidden: "true" }), make("span", {}));
}

function render(inputs, news) {
  const names = inputs.filter(({ used }) => used).map(({ name }) => name);
  const fits = state.signal && state.electrodes?.states.length === names.length;
  const { states = [], levels = [] } = fits ? state.electrodes : {};
  if (!fits) check = null;
  if (check) advance(news.electrodes?.levels, names);
  loudest = Math.max(0.999 * loudest, ...levels);
  fill($("check-list"), inputs.map(({ name }) => name), row);
  inputs.forEach(({ name, used }, index) => {
    const [label, bar, words] = $("check-list").children[index].children;
    const at = names.indexOf(name);
    const [textContent, className] = !used ? ["Not used", ""] : fits ? verdict(states[at], gains.get(name)) : ["", ""];
    if (!state.running.includes("use_electrode")) set(label.firstChild, { checked: used });
    set(bar, { value: levels[at] / loudest || 0 });
    set(words, { textContent, className });
  });
  say("check-text", summary(states, names));
  $("check-text").classList.toggle("headline", Boolean(check));
  set($("start-check"), { ariaBusy: `${Boolean(check)}`, disabled: !fits });
  show("all-electrodes", state.sensor?.channels);
}

const forget = () => ([check, gains, loudest] = [null, new Map(), 0]);
export const signalCheck = { title: "Check the signal", enter: forget, render };

$("start-check").onclick = () => {
  [check, gains] = [{ phase: 0, since: performance.now(), heard: PHASES.map(() => []) }, new Map()];
  cue(PHASES[0].cue);
};
$("all-electrodes").onclick = () => send("use_electrode");
