// The step that compares each electrode's level in a contraction with its level at rest.

import { $, fill, make, quantile, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { capital } from "../common/names.js";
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
let gains = [];
let loudest = 0;

function advance(levels) {
  const seconds = (performance.now() - check.since) / 1000;
  if (levels && seconds > 1) check.heard[check.phase].push(levels);
  if (seconds < PHASES[check.phase].seconds) return;
  Object.assign(check, { phase: check.phase + 1, since: performance.now() });
  cue(PHASES[check.phase]?.cue ?? "relax");
  if (check.phase < PHASES.length) return;
  const { heard } = check;
  const level = (rows, index, share) => quantile(rows.map((row) => row[index]), share);
  gains = heard.some((rows) => !rows.length) ? [] : heard[0][0].map((_, index) =>
    Math.max(...heard.slice(1).map((rows) => level(rows, index, 0.75))) / (level(heard[0], index, 0.5) || 1e-12));
  check = null;
}

function verdict(condition, gain) {
  if (condition !== "good") return [capital(condition), "warn"];
  if (gain === undefined) return ["", ""];
  return gain >= STRONG ? ["Strong", "good"] : [gain >= FAINT ? "Weak" : "No response", "warn"];
}

function summary(states) {
  if (!state.signal) return state.problems?.emg_driver ?? "Waiting for the sensor…";
  if (check) return PHASES[check.phase].words;
  if (states.some((condition) => condition !== "good")) {
    return `${state.problems?.feature_extractor ?? "An electrode has a bad signal."} Untick any that is not on your arm.`;
  }
  if (!gains.length) return "Put the electrodes on, and press Check. You will be asked to relax, and then to contract.";
  const poor = gains.flatMap((gain, index) => (gain >= STRONG ? [] : [index + 1]));
  return poor.length
    ? `Move electrode ${poor.join(", ")} onto a muscle that bulges when you contract, and check again. Untick any that is not on your arm.`
    : "Every electrode responds well.";
}

function render(news) {
  const { states = [], levels = [] } = (state.signal && state.electrodes) || {};
  if (gains.length !== states.length) gains = [];
  if (check) advance(news.electrodes?.levels);
  loudest = Math.max(0.999 * loudest, ...levels);
  fill($("check-list"), states.map((_, index) => [index + 1, state.sensor?.channels]), ([number]) =>
    make("li", { className: "slider" },
      make("label", {}, make("input", { type: "checkbox", checked: true }), `Electrode ${number}`),
      make("progress", { ariaHidden: "true" }), make("span", {})));
  states.forEach((condition, index) => {
    const [, bar, words] = $("check-list").children[index].children;
    const [textContent, className] = verdict(condition, gains[index]);
    set(bar, { value: levels[index] / loudest || 0 });
    set(words, { textContent, className });
  });
  say("check-text", summary(states));
  $("check-text").classList.toggle("headline", Boolean(check));
  set($("start-check"), { ariaBusy: `${Boolean(check)}`, disabled: !state.signal });
  show("all-electrodes", state.sensor?.channels);
}

async function finish() {
  const ticks = [...$("check-list").querySelectorAll("input")].map((box) => box.checked);
  if (ticks.every(Boolean) || !ticks.some(Boolean)) return true;
  const before = state.sensor?.channels.split(",") ?? [];
  const names = ticks.map((_, index) => (before.length === ticks.length && before[index]) || `${index + 1}`);
  return send("use_sensor", { channels: names.filter((_, index) => ticks[index]).join(",") });
}

const forget = () => ([check, gains, loudest] = [null, [], 0]);
export const signalCheck = { title: "Check the signal", enter: forget, render, finish };

$("start-check").onclick = () => {
  [check, gains] = [{ phase: 0, since: performance.now(), heard: PHASES.map(() => []) }, []];
  cue(PHASES[0].cue);
};
$("all-electrodes").onclick = () => send("use_sensor", { channels: "" });
