// The wearer's effort during a recording, on the scale of the effort that is asked for.
// A gesture's usual contraction counts as 0.5, because that is what a prompt asks for.

import { quantile } from "../common/dom.js";
import { state } from "../common/link.js";

const USUAL = 0.5;
// Before anything is known, a usual contraction is taken to rise this many times the resting level.
const LEAST_RISE = 3;
const total = (levels) => levels.reduce((sum, level) => sum + level, 0);
let [resting, holding, usual, held] = [[], [], new Map(), ""];

export function forgetEfforts() {
  [resting, holding, usual, held] = [[], [], new Map(), ""];
}

function learnedRise(gesture) {
  const [own, rest] = [gesture, "rest"].map((name) => state.review?.gestures.find((one) => one.gesture === name)?.levels);
  const comparable = own?.length === state.signal?.channels && state.review?.synthetic === state.signal?.synthetic;
  return own && rest && comparable ? total(own) - total(rest) : 0;
}

export function measuredEffort(prompt, isNew) {
  const level = total(state.electrodes?.levels ?? []);
  if (isNew && prompt.phase !== "hold") resting = [...resting.slice(-100), level];
  const rest = quantile(resting, 0.3) ?? level;
  const rise = Math.max(level - rest, 0);
  if (prompt.phase === "hold") {
    held = prompt.gesture;
    if (isNew) holding.push(rise);
  } else if (holding.length) {
    const made = quantile(holding, 0.6);
    if (!usual.has(held) && made > rest / 2) usual.set(held, made);
    holding = [];
  }
  const guess = quantile([...usual.values()], 0.5) ?? Math.max(LEAST_RISE * rest, quantile(holding, 0.6) ?? 0);
  return Math.min((USUAL * rise) / (usual.get(prompt.gesture) || learnedRise(prompt.gesture) || guess), 1) || 0;
}
