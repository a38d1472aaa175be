// The profile's daily figures: a small chart of two weeks for each, and one day's values.

import { $, drawn, make, percent, say, set } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { capital, titled } from "../common/names.js";
import { askFirst, closeNamed, open } from "./frame.js";

const DAYS = 14;
const TESTS = new Map([["motion", "Motion Test"], ["tac", "Target test"], ["fitts", "Fitts test"]]);
const count = (value) => `${Math.round(value)}`;
const duration = (seconds) =>
  seconds < 60 ? `${Math.round(seconds)} s` : seconds < 3600 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
// Each heading's measures, with what a row is called and how its value reads.
const GROUPS = {
  Wearing: {
    wearing_seconds: [() => "Time worn", duration],
    touch_ups: [() => "Touch-ups", count],
    calibrations: [() => "Calibrations", count],
  },
  "Uses of each gesture": { uses: [titled, count] },
  "Why the hand held still": { holds: [capital, count] },
  Tests: {
    test_completion_rate: [(test) => `${TESTS.get(test) ?? test}, completed`, percent],
    test_completion_time: [(test) => `${TESTS.get(test) ?? test}, time`, (seconds) => `${seconds.toFixed(1)} s`],
  },
};
let rows = [];
let back = 0;

// Counted from the newest day on record, because the robot's calendar may not be this browser's.
function dayAt(offset) {
  const day = new Date(`${rows.at(-1)[0]}T12:00Z`);
  day.setUTCDate(day.getUTCDate() - offset);
  return day.toISOString().slice(0, 10);
}

const dayInWords = (day, more = {}) =>
  new Date(`${day}T12:00`).toLocaleDateString(undefined, { day: "numeric", month: "short", ...more });

function chart(label, values, days, format) {
  const most = Math.max(...days.map((day) => values.get(day) ?? 0)) || 1;
  const bars = days.map((day, at) => {
    const height = Math.max(1, (24 * (values.get(day) ?? 0)) / most);
    return drawn("rect", { x: 10 * at, y: 24 - height, width: 8, height, class: day === dayAt(back) ? "chosen" : "" });
  });
  const value = values.get(dayAt(back));
  return make("li", {}, make("span", {}, label),
    drawn("svg", { viewBox: `0 0 ${10 * DAYS} 24`, preserveAspectRatio: "none", "aria-hidden": true }, ...bars),
    make("b", { className: "share" }, value === undefined ? "–" : format(value)));
}

function group([heading, measures], days) {
  const charts = Object.entries(measures).flatMap(([measure, [label, format]]) => {
    const own = rows.filter(([day, kind]) => kind === measure && days.includes(day));
    return [...new Set(own.map((row) => row[2]))].map((name) =>
      chart(label(name), new Map(own.filter((row) => row[2] === name).map((row) => [row[0], row[3]])), days, format));
  });
  return charts.length ? [make("h3", {}, heading), make("ul", { className: "charts" }, ...charts)] : [];
}

function render() {
  const last = DAYS * Math.floor(back / DAYS);
  const days = rows.length ? Array.from({ length: DAYS }, (_, at) => dayAt(last + DAYS - 1 - at)) : [];
  say("progress-day", days.length ? dayInWords(dayAt(back), { weekday: "long" }) : "");
  say("progress-text", days.length
    ? `The charts run from ${dayInWords(days[0])} to ${dayInWords(days.at(-1))}. All this stays on the console's computer.`
    : "Nothing is recorded yet. Figures appear once you use a calibrated hand.");
  set($("day-before"), { disabled: !rows.length || dayAt(back) <= rows[0][0] });
  set($("day-after"), { disabled: !back });
  $("progress-charts").replaceChildren(...Object.entries(GROUPS).flatMap((entry) => group(entry, days)));
}

async function openProgress() {
  [rows, back] = [[], 0];
  render();
  say("progress-text", "Loading…");
  open("progress");
  const answer = await fetch("/progress.json").catch(() => null);
  if (!answer?.ok) return say("progress-text", answer ? await answer.text() : "The console does not answer.");
  rows = await answer.json();
  render();
}

for (const [id, step] of [["day-before", 1], ["day-after", -1]]) {
  $(id).onclick = () => {
    back += step;
    render();
  };
}
$("open-progress").onclick = openProgress;
$("erase-progress").onclick = () =>
  askFirst(`Erase the progress of ${state.trainer.profile}?`, "The figures of every day are lost for good. The gestures stay.", "Erase",
    async () => (await send("erase_progress")) && closeNamed("progress"));
