// The electrodes' levels now, over those that each gesture was learned with. The rules are behind.

import { $, drawn, fill, make, percent, say, set, show } from "../common/dom.js";
import { state } from "../common/link.js";
import { spoken, titled } from "../common/names.js";
import { renderSets } from "./sets.js";

const MOST_NUMBERED = 8;
// Until there is a model, the scale comes from what has been seen.
let seen = { rest: [], most: [] };
let showingRules = false;

function learned(count) {
  const known = (state.review?.gestures ?? []).filter(({ levels }) => levels.length === count);
  return state.review?.synthetic === state.signal?.synthetic ? known : [];
}

// Gives a function from levels to shares, from 0 at rest to 1 at the most that any gesture gives.
function scaleOf(known, levels) {
  if (seen.rest.length !== levels.length) seen = { rest: levels, most: levels };
  seen = {
    rest: levels.map((level, at) => Math.min(1.002 * seen.rest[at] || level, level)),
    most: levels.map((level, at) => Math.max(0.999 * seen.most[at], level, 5 * seen.rest[at])),
  };
  const rest = known.length ? known.find(({ gesture }) => gesture === "rest")?.levels ?? levels.map(() => 0) : seen.rest;
  const rises = rest.map((low, at) => (known.length ? Math.max(...known.map((one) => one.levels[at])) : seen.most[at]) - low);
  const least = 0.25 * Math.max(...rises) || 1;
  // The root gives a weak gesture a shape that can still be seen.
  return (row) => row.map((level, at) => Math.min(Math.sqrt(Math.max(level - rest[at], 0) / Math.max(rises[at], least)), 1.12));
}

function spoke(at, count, length) {
  const angle = (2 * Math.PI * at) / count;
  return [length * Math.sin(angle), -length * Math.cos(angle)].map((value) => value.toFixed(1));
}

const outline = (shares) => shares.map((share, at) => spoke(at, shares.length, 4 + 32 * share)).join(" ");

function spider([name, title, shares, count]) {
  const spokes = Array.from({ length: count <= MOST_NUMBERED ? count : 1 }, (_, at) => {
    const [[x2, y2], [x, y]] = [spoke(at, count, 36), spoke(at, count, 44)];
    return [drawn("line", { x2, y2 }), drawn("text", { x, y }, `${at + 1}`)];
  });
  const figure = make("figure", {},
    drawn("svg", { viewBox: "-50 -50 100 100", "aria-hidden": true }, drawn("circle", { r: 36, class: "rim" }), ...spokes.flat(),
      drawn("polygon", { class: "learned", points: outline(shares) }), drawn("polygon", { class: "live" })),
    make("figcaption", {}, title));
  figure.dataset.gesture = name;
  return figure;
}

// One or two electrodes make no shape. Each gesture is then a place on a line, or in a plane.
const place = ([across, up]) => ({ cx: (18 + 130 * across).toFixed(1), cy: (up === undefined ? 55 : 92 - 72 * up).toFixed(1) });

function plane([marks, count]) {
  const axes = count === 1
    ? [drawn("path", { d: "M18 55H170" }), drawn("text", { x: 94, y: 103 }, "Electrode 1: weak to strong")]
    : [drawn("path", { d: "M18 8V92H170" }), drawn("text", { x: 94, y: 103 }, "Electrode 1"), drawn("text", { transform: "translate(8 50) rotate(-90)" }, "Electrode 2")];
  const spots = marks.map(([name, title, shares], at) => {
    const { cx, cy } = place(shares);
    const label = drawn("text", { x: Math.min(Math.max(cx, 38), 160), y: count === 1 && at % 2 ? Number(cy) + 15 : cy - 13, class: "name" }, title);
    return drawn("g", { "data-gesture": name }, drawn("circle", { cx, cy, r: 7, class: "learned" }), label);
  });
  return drawn("svg", { viewBox: "0 0 190 110", class: "plane", "aria-hidden": true }, ...axes, ...spots, drawn("circle", { r: 3.5, class: "live" }));
}

function renderShapes() {
  const levels = (state.signal && state.electrodes?.levels) || [];
  const [known, count] = [learned(levels.length), levels.length];
  const shares = scaleOf(known, levels);
  const marks = known.filter(({ gesture }) => gesture !== "rest").map(({ gesture, levels: own }) => [gesture, titled(gesture), shares(own)]);
  if (count < 3) fill($("shapes"), count ? [[marks, count]] : [], plane);
  else fill($("shapes"), (marks.length ? marks : [["", "Now", []]]).map((mark) => [...mark, count]), spider);
  const now = count < 3 ? place(shares(levels)) : { points: outline(shares(levels)) };
  for (const live of $("shapes").querySelectorAll(".live")) {
    for (const [name, value] of Object.entries(now)) live.setAttribute(name, value);
  }
  for (const mark of $("shapes").querySelectorAll("[data-gesture]")) {
    mark.classList.toggle("chosen", mark.dataset.gesture === state.decision?.gesture);
  }
}

function renderRules() {
  const { decision, trainer, review } = state;
  const firing = decision?.rules ?? [];
  const rules = firing.map(([index]) => [index, spoken(trainer?.rule_gestures[index] ?? ""), review?.rules[index]]);
  fill($("rule-list"), rules, ([index, gesture, text = ""]) =>
    make("li", {}, make("span", {}, `Rule ${index + 1}`, gesture ? `: ${gesture}` : ""),
      make("progress", { ariaHidden: "true" }), make("span", { className: "share" }), make("small", {}, text)));
  firing.forEach(([, share], row) => {
    const [, bar, figure] = $("rule-list").children[row].children;
    set(bar, { value: share });
    set(figure, { textContent: percent(share) });
  });
  show("no-rules", !firing.length);
  renderSets(firing);
}

export function renderPatterns() {
  say("patterns-title", showingRules ? "Rules that fire" : "Your patterns");
  say("flip-patterns", showingRules ? "Patterns" : "Rules");
  show("shapes", !showingRules);
  show("rules", showingRules);
  if (showingRules) renderRules();
  else renderShapes();
}

$("flip-patterns").onclick = () => (showingRules = !showingRules);
