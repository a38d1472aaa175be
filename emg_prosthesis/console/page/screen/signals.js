// The live traces, each electrode's state, and what the nodes report as wrong.

import { $, fill, make, say, show } from "../common/dom.js";
import { state } from "../common/link.js";
import { capital } from "../common/names.js";

const SECONDS = 4;
// At rest the noise fills at most this share of a lane, so that a contraction stands out.
const NOISE_SHARE = 0.12;
// The trainer's and the hand's own reports have places of their own.
const SHOWN_ELSEWHERE = ["hand_interface", "trainer"];

let lanes = [];
let [points, loud, quiet, pending] = [1, 0, Infinity, 0];

export function renderSignals(news) {
  const { signal, electrodes, decision } = state;
  if (news.trace) take(news.trace);
  if (!signal) lanes = lanes.map(() => []);
  if (news.trace !== undefined && !pending) pending = requestAnimationFrame(draw);
  say("signal-facts", signal ? `${signal.channels} at ${Math.round(signal.rate)} Hz` : "no signal");
  const states = lanes.map((_, index) => (signal && electrodes?.states[index]) || "");
  fill($("electrodes"), states, (words, index) =>
    make("li", { className: words === "good" ? "good" : words && "bad" },
      make("span", {}, `${index + 1}`), make("span", {}, capital(words) || "–")));
  const problems = Object.entries(state.problems ?? {})
    .filter(([node]) => node === "discovery" || (signal && !SHOWN_ELSEWHERE.includes(node)))
    .filter(([node]) => node !== "classifier" || decision?.classes.length !== 1)
    .map(([, text]) => text);
  fill($("problems"), problems, (text) => make("p", {}, text));
  show("problems", problems.length);
}

function take({ channels, rate, ends }) {
  const values = new Float32Array(Uint8Array.from(atob(ends), (byte) => byte.charCodeAt(0)).buffer);
  if (channels !== lanes.length) [lanes, loud, quiet] = [Array.from({ length: channels }, () => []), 0, Infinity];
  for (let at = 0; at < values.length; at += 2) {
    const [low, high] = [values[at], values[at + 1]];
    lanes[(at / 2) % channels].push(Number.isFinite(high - low) ? [low, high] : null);
  }
  points = Math.round(SECONDS * rate);
  for (const lane of lanes) lane.splice(0, lane.length - points);
}

// Each lane about its own mean, and all on one scale, which a bad electrode does not set.
function centred() {
  const sizes = [];
  const rows = lanes.map((lane, index) => {
    const known = lane.filter(Boolean);
    const mean = known.reduce((sum, [low, high]) => sum + low + high, 0) / (2 * known.length);
    const row = lane.map((ends) => (ends ? [ends[0] - mean, ends[1] - mean] : [0, 0]));
    if (isGood(index)) sizes.push(...row.map(([low, high]) => Math.max(-low, high)));
    return row;
  });
  const sorted = Float32Array.from(sizes).sort();
  quiet = Math.min(1.001 * quiet, sorted[Math.floor(0.3 * sorted.length)] || Infinity);
  loud = Math.max(0.998 * loud, sorted[Math.floor(0.995 * sorted.length)] ?? 0);
  return [rows, Math.max(loud, quiet < Infinity ? quiet / NOISE_SHARE : 0) || 1];
}

const isGood = (index) => (state.electrodes?.states[index] ?? "good") === "good";

function draw() {
  pending = 0;
  const canvas = $("traces");
  const width = (canvas.width = canvas.clientWidth * devicePixelRatio);
  const height = (canvas.height = canvas.clientHeight * devicePixelRatio);
  const [context, style] = [canvas.getContext("2d"), getComputedStyle(canvas)];
  const [rows, full] = centred();
  const half = height / rows.length / 2;
  rows.forEach((row, index) => {
    const x = (at) => width * (1 - (row.length - 1 - at) / points);
    const y = (value) => half * (2 * index + 1 - 0.92 * Math.max(-1, Math.min(1, value / full)));
    context.beginPath();
    for (let at = 0; at < row.length; at++) context.lineTo(x(at), y(row[at][1]) - 0.5);
    for (let at = row.length - 1; at >= 0; at--) context.lineTo(x(at), y(row[at][0]) + 0.5);
    context.fillStyle = style.getPropertyValue(isGood(index) ? "--accent" : "--bad");
    context.fill();
  });
}
