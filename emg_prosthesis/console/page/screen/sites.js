// Each site's live effort, with its threshold as a line that can be dragged, and its gain.

import { $, drawn, fill, make, percent, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { settingsOf, titled } from "../common/names.js";

const GESTURES = ["close", "open"];
const [WIDTH, TOP] = [150, 1.25];
// A saved setting takes a moment to come back, and its control must not jump meanwhile.
const [SAVE_MS, ECHO_MS] = [300, 1500];
const lanes = new Map();

function slider(gesture, name, label, range) {
  const input = make("input", { type: "range", className: name, ariaLabel: `${label} of ${gesture}`, ...range });
  let saving = 0;
  input.oninput = () => (input.touchedAt = Infinity);
  input.onchange = () => {
    input.touchedAt = performance.now();
    clearTimeout(saving);
    saving = setTimeout(() => send("choose", { gesture, settings: { [name]: input.valueAsNumber } }), SAVE_MS);
  };
  return input;
}

function lane(gesture) {
  const parts = {
    history: [],
    trace: drawn("polygon"),
    line: drawn("line", { x1: 0, x2: WIDTH }),
    threshold: slider(gesture, "threshold", "Threshold", { min: 0.05, max: 1, step: 0.01 }),
    gain: slider(gesture, "gain", "Gain", { min: 0.25, max: 4, step: 0.05 }),
    name: make("b"),
    figures: make("span"),
  };
  lanes.set(gesture, parts);
  const plot = drawn("svg", { viewBox: `0 ${-TOP} ${WIDTH} ${TOP}`, preserveAspectRatio: "none", "aria-hidden": true }, parts.trace, parts.line);
  const drag = ({ clientY }) => {
    const { bottom, height } = plot.getBoundingClientRect();
    parts.threshold.value = (TOP * (bottom - clientY)) / height;
    parts.threshold.oninput();
  };
  plot.onpointerdown = (event) => {
    plot.setPointerCapture(event.pointerId);
    drag(event);
  };
  plot.onpointermove = (event) => plot.hasPointerCapture(event.pointerId) && drag(event);
  plot.onlostpointercapture = parts.threshold.onchange;
  const controls = make("div", { className: "site-controls" }, "Threshold", parts.threshold, "Gain", parts.gain);
  return make("div", { className: "site" }, make("p", {}, parts.name, " ", parts.figures), plot, controls);
}

function follow(input, value) {
  if (!(performance.now() - input.touchedAt < ECHO_MS)) set(input, { value: String(value) });
}

export function renderSites() {
  const hasSites = ["one-site", "two-site"].includes(state.profile?.preset) && state.trainer?.gestures.length > 0;
  show("sites", hasSites);
  show("patterns", !hasSites);
  if (!hasSites || !state.effort?.sites.length) return;
  const gestures = GESTURES.slice(0, state.effort.sites.length);
  fill($("site-list"), gestures, lane);
  gestures.forEach((gesture, index) => {
    const { history, trace, line, threshold, gain, name, figures } = lanes.get(gesture);
    history.push(Math.min(state.effort.sites[index] ?? 0, TOP));
    history.splice(0, history.length - WIDTH - 1);
    const first = WIDTH + 1 - history.length;
    trace.setAttribute("points", [`${first},0`, ...history.map((effort, at) => `${first + at},${-effort}`), `${WIDTH},0`].join(" "));
    follow(threshold, state.effort.thresholds[index]);
    follow(gain, settingsOf(gesture).gain ?? 1);
    for (const end of ["y1", "y2"]) line.setAttribute(end, -threshold.valueAsNumber);
    set(name, { textContent: titled(gesture) });
    set(figures, { textContent: `starts at ${percent(threshold.valueAsNumber)}, gain ${gain.valueAsNumber.toFixed(2)}` });
  });
}
