// Choosing what to calibrate, and adding one gesture.

import { $, make, say, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { handPoses, isPair, titled, usualGestures } from "../common/names.js";
import { choice, offerRepetitions, open } from "./frame.js";

const partsKey = (name) => name.split("+").sort().join("+");
const sameSet = (one, other) => JSON.stringify([...one].sort()) === JSON.stringify([...other].sort());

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

// How many gestures the electrodes can usually tell apart: about one each, and at least two.
const gestureLimit = () => Math.max(state.signal?.channels ?? 8, state.signal?.channels === 1 ? 1 : 2);

// The most useful ones that this hand can show. Opposite movements come in twos.
export function suggestedGestures() {
  const [poses, chosen] = [handPoses(), []];
  for (const group of [["close"], ["open"], ["wrist_flexion", "wrist_extension"], ["pronation", "supination"], ["pinch"]]) {
    const fits = chosen.length + group.length <= Math.min(gestureLimit(), 6);
    if (fits && group.every((name) => poses.has(name))) chosen.push(...group);
  }
  return chosen;
}

export const record = (gesture, demonstrate = false) => send("calibrate", { gestures: [gesture], keep_others: true, demonstrate });

// Without `suggested`, the gestures of the model are ticked.
export function openCalibration(suggested) {
  const { trainer } = state;
  const usual = (trainer.gestures.length ? trainer.gestures : usualGestures()).filter((name) => name !== "rest");
  const ticked = suggested ?? usual;
  const offered = [...new Set([...ticked.filter((name) => !isPair(name)), ...handPoses().keys()])];
  const boxes = (field, names, on) => names.map((name) => choice("checkbox", field, name, titled(name), on.includes(name)));
  $("calibrate-gestures").replaceChildren(...boxes("gesture", offered, ticked));
  $("calibrate-pairs").replaceChildren(...boxes("pair", ticked.filter(isPair), ticked));
  offerRepetitions("calibrate-repetitions", 0);
  const submit = (values) => {
    const gestures = [...values.getAll("gesture"), ...values.getAll("pair")];
    send("calibrate", {
      // An untouched choice is left to the trainer, whose preset may ask for gestures of its own.
      gestures: sameSet(gestures, usual) ? [] : gestures,
      repetitions: Number(values.get("repetitions")),
      demonstrate: values.has("demonstrate"),
    });
  };
  // The set-up may open this just before the news of a changed hand arrives.
  const poses = [...handPoses().keys()];
  const render = () => sameSet(poses, handPoses().keys()) || openCalibration(suggested && suggestedGestures());
  const form = open("calibrate", { submit, render });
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
    say("calibrate-advice", `With your electrodes, begin with ${gestureLimit()} at most. More gestures are mixed up more often.`);
    show("calibrate-advice", singles.length > gestureLimit());
    $("start-calibration").disabled = !singles.length;
  };
  form.onchange();
}

function openAdding() {
  const known = state.trainer.gestures;
  const free = [...handPoses().keys(), ...pairsOf(known, known.filter(isPair))].filter((name) => !known.includes(name));
  const choose = (name) => {
    form.elements.gesture.value = name;
    form.querySelector(".primary").focus();
  };
  $("add-suggestions").replaceChildren(
    ...free.map((name) => make("button", { type: "button", onclick: () => choose(name) }, titled(name))));
  const form = open("add", { submit: (values) => record(values.get("gesture"), values.has("demonstrate")) });
}

$("open-calibrate").onclick = () => openCalibration();
$("open-add").onclick = openAdding;
