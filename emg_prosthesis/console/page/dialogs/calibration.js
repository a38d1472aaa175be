// Choosing what to calibrate, and adding one gesture.

import { $, fill, make, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { handPoses, isPair, titled, usualGestures } from "../common/names.js";
import { choice, close, offerRepetitions, open } from "./frame.js";

// Direct control asks for gestures of its own. It is offered where there are few electrodes.
const DIRECT = new Map([["one-site", ["close"]], ["two-site", ["close", "open"]]]);
const FEW_ELECTRODES = 4;
const channelCount = () => state.signal?.channels ?? (state.sensor?.channels ? state.sensor.channels.split(",").length : 8);
export const isDirect = () => DIRECT.has(state.profile?.preset);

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
const gestureLimit = () => Math.max(channelCount(), 2);

// The most useful ones that this hand can show. Opposite movements come in twos.
function suggestedGestures() {
  const [poses, chosen] = [handPoses(), []];
  for (const group of [["close"], ["open"], ["wrist_flexion", "wrist_extension"], ["pronation", "supination"], ["pinch"]]) {
    const fits = chosen.length + group.length <= Math.min(gestureLimit(), 6);
    if (fits && group.every((name) => poses.has(name))) chosen.push(...group);
  }
  return chosen;
}

export const record = (gesture, demonstrate = false) => send("calibrate", { gestures: [gesture], keep_others: true, demonstrate });

function advice(count) {
  if (!state.signal) return `Waiting for the sensor. ${state.problems?.emg_driver ?? ""}`;
  if (count > gestureLimit()) return `With your electrodes, begin with ${gestureLimit()} at most. More gestures are mixed up more often.`;
  return state.signal.channels === 1 && count > 1 ? "One electrode tells gestures apart only by their strength. Make one gently, and the other firmly." : "";
}

// `step` makes it the set-up's last step, whose choices the console keeps.
export function openCalibration(step) {
  const { trainer } = state;
  const usual = (trainer.gestures.length ? trainer.gestures : usualGestures()).filter((name) => name !== "rest");
  const isFirst = !trainer.gestures.length || (step && state.review?.synthetic);
  const usualControl = () => (isDirect() ? state.profile.preset
    : (isFirst && ["", "default"].includes(state.profile?.preset) && [...DIRECT.keys()][channelCount() - 1]) || "");
  const planned = () => (step && state.wizard.state) ||
    { gestures: isFirst && step ? suggestedGestures() : usual, repetitions: 0, demonstrate: false, preset: usualControl() };
  const boxes = (field, names, on) => names.map((name) => choice("checkbox", field, name, titled(name), on.includes(name)));
  const form = $("calibrate-dialog").querySelector("form");
  const chosen = () => {
    const values = new FormData(form);
    const gestures = [...values.getAll("gesture"), ...values.getAll("pair")];
    return { gestures, repetitions: Number(values.get("repetitions")), demonstrate: values.has("demonstrate"), preset: values.get("preset") ?? "" };
  };
  const offerPairs = (ticked) => {
    const singles = ticked.filter((name) => !isPair(name));
    const kept = ticked.filter((name) => isPair(name) && name.split("+").every((part) => singles.includes(part)));
    $("calibrate-pairs").replaceChildren(...boxes("pair", pairsOf(singles, kept), kept));
    show("pairs", $("calibrate-pairs").children.length);
  };
  // Another hand, or a choice in another tab, changes what is offered.
  let [drawn, unanswered] = ["", 0];
  const render = () => {
    const plan = planned();
    const facts = JSON.stringify([plan, [...handPoses().keys()]]);
    if (facts !== drawn && !unanswered) {
      drawn = facts;
      fill($("calibrate-gestures"), [...new Set([...(isFirst && step ? suggestedGestures() : usual.filter((name) => !isPair(name))), ...handPoses().keys()])], (name) => boxes("gesture", [name], [])[0]);
      for (const box of $("calibrate-gestures").querySelectorAll("input")) box.checked = plan.gestures.includes(box.value);
      if (!form.contains(document.activeElement) || !sameSet(plan.gestures, chosen().gestures)) offerPairs(plan.gestures);
      form.elements.repetitions.value = plan.repetitions;
      form.elements.preset.value = plan.preset;
      form.elements.demonstrate.checked = plan.demonstrate;
    }
    const { repetitions, preset } = chosen();
    const gestures = DIRECT.get(preset) ?? chosen().gestures;
    show("calibrate-control", preset || isDirect() || channelCount() <= FEW_ELECTRODES);
    show("two-site-choice", channelCount() > 1);
    show("calibrate-choices", !preset);
    const [pairs, singles] = [gestures.filter(isPair).length, gestures.filter((name) => !isPair(name)).length];
    const loss = trainer.gestures.length ? " It replaces this profile's gestures. Undo brings them back." : "";
    say("calibrate-length", singles ? `About ${calibrationSeconds(singles, pairs, repetitions)} seconds.${loss}` : "Choose at least one gesture.");
    say("calibrate-advice", advice(preset ? 0 : singles));
    show("calibrate-advice", advice(preset ? 0 : singles));
    set($("start-calibration"), { disabled: !singles || !state.signal });
  };
  form.onchange = async ({ target }) => {
    if (target.name === "gesture") offerPairs(chosen().gestures);
    if (!step) return;
    unanswered++;
    await send("plan_calibration", chosen());
    unanswered--;
  };
  const submit = () => {
    const fields = chosen();
    // An untouched choice is left to the trainer, whose preset may ask for gestures of its own.
    const isOwn = fields.preset || (sameSet(fields.gestures, usual) && !isDirect());
    send("calibrate", { ...fields, gestures: isOwn ? [] : fields.gestures, preset: fields.preset || (isDirect() ? "default" : "") });
  };
  say("calibrate-place", step?.place ?? "");
  show("calibrate-place", step);
  $("calibrate-back").onclick = step?.back ?? (() => close());
  offerRepetitions("calibrate-repetitions", 0);
  open("calibrate", { submit, render, dismiss: step?.dismiss, live: Boolean(step), stays: Boolean(step) });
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
// Direct control keeps no examples to touch up, and its whole calibration is as short.
$("touch-up").onclick = $("touch-up-now").onclick = () => (isDirect() ? send("calibrate", { preset: state.profile.preset }) : send("touch_up"));
