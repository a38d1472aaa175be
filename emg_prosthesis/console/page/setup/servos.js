// The step in which each part of the hand is jogged to its two ends.

import { $, fill, make, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { capital, listed, plain } from "../common/names.js";
import { askFirst } from "../dialogs/frame.js";

const END_NAMES = new Map([
  ["wrist_rotation", ["turned palm up", "turned palm down"]],
  ["wrist_flexion", ["bent fully back", "bent fully forward"]],
  ["thumb_opposition", ["beside the palm", "opposite the fingers"]],
]);
// In hundredths of a servo's travel.
const STEPS = [-4, -1, 1, 4];

const servoOf = (id) => state.hand_device.servos.find((servo) => servo.id === id);
const partOf = ({ joints }) => Object.entries(state.setup.servo_parts).find(([, own]) => `${own}` === `${joints}`)?.[0] ?? "";
const nameOf = (servo) => plain(partOf(servo)) || servo.joints.map(plain).join(", ");
const partName = ({ ids }) => nameOf(servoOf(ids[0]));

function jogRow(ids) {
  const name = ids.length > 1 ? "Together" : `Servo ${ids[0]}`;
  const buttons = STEPS.map((hundredths) => make("button", {
    onclick: () => send("nudge", { ids, hundredths }),
    ariaLabel: `${name}: ${hundredths > 0 ? "up" : "down"} ${Math.abs(hundredths) > 1 ? "more" : "a little"}`,
  }, (hundredths > 0 ? "+" : "−").repeat(Math.abs(hundredths) > 1 ? 2 : 1)));
  return make("div", { className: "jog" }, ...buttons.slice(0, 2), make("span", {}, name, make("b", {})), ...buttons.slice(2));
}

// Each servo has its own list, so two that move the same part can always be told apart again.
function wiringRow({ id, part, name }) {
  const choices = [...(part ? [] : [["other", capital(name)]]), ...Object.keys(state.setup.servo_parts).map((each) => [each, capital(plain(each))]), ["", "Nothing: no such servo"]];
  const list = make("select", {}, ...choices.map(([value, words]) => make("option", { value, selected: value === (part || "other") }, words)));
  list.onchange = () => {
    const assign = ((chosen) => () => send("assign_servo", { servo: id, part: chosen }))(list.value);
    const isRemoval = !list.value;
    list.value = part || "other";
    if (isRemoval) askFirst(`Remove servo ${id}?`, "Its ends are lost. Only “Start again” brings the servo back.", "Remove it", assign);
    else assign();
  };
  return make("label", { className: "wiring" }, `Servo ${id} moves`, list);
}

function renderJog({ parts, index, end }) {
  const { ids } = parts[index];
  const words = (END_NAMES.get(servoOf(ids[0]).joints[0]) ?? ["fully open", "fully closed"])[end];
  const allDone = parts.every(({ found }) => found) && !end;
  say("jog-text", allDone ? "Every servo has its ends. Press Next." : `${capital(partName(parts[index]))}: move it until it is ${words}.`);
  set($("accept-end"), { textContent: `It is ${words}`, onclick: () => send("accept_end", { ids, end }) });
  const rows = [...(ids.length > 1 ? [ids] : []), ...ids.map((id) => [id])];
  fill($("jog-rows"), rows, jogRow);
  rows.forEach((own, at) => set($("jog-rows").children[at].querySelector("b"), { textContent: own.length > 1 ? "" : `${servoOf(own[0]).value ?? ""}` }));
}

function render(step) {
  const { hand_device: device, hand } = state;
  const jogging = Boolean(device?.jogging && step.parts.length);
  const hadFocus = [$("jog-warning"), $("jog-panel")].find((panel) => !panel.hidden && panel.contains(document.activeElement));
  fill($("servo-groups"), step.parts.map(partName), (name, index) => make("button", { onclick: () => send("choose_part", { index }) }));
  step.parts.forEach((part, at) => set($("servo-groups").children[at],
    { textContent: `${capital(partName(part))}${part.found ? " ✓" : ""}`, ariaPressed: `${at === step.index}` }));
  show("jog-warning", !jogging);
  show("jog-panel", jogging);
  set($("allow-jog"), { disabled: !hand?.connected });
  say("jog-problem", (hand?.connected ? device?.problem : `Waiting for the hand. ${hand?.problem ?? ""}`) ?? "");
  show("jog-problem", $("jog-problem").textContent);
  const wired = (device?.servos ?? []).filter(({ joints }) => joints.length);
  fill($("servo-wiring"), wired.map((servo) => ({ id: servo.id, part: partOf(servo), name: nameOf(servo) })), wiringRow);
  if (step.parts.length) renderJog(step);
  if (hadFocus?.hidden) (jogging ? $("jog-text") : $("wizard-title")).focus();
}

function finish(goOn) {
  const left = state.wizard.state.parts.filter(({ found }) => !found).map(partName);
  if (!left.length) return goOn();
  askFirst("Go on without all the ends?",
    `You have not found the ends of the ${listed(left)}. Ends that do not suit your hand can make a servo strain.`, "Go on", goOn);
}

export const servos = { title: "Find each servo's ends", render, finish };

$("allow-jog").onclick = () => send("allow_jog", { data: true });
$("reset-servos").onclick = () => askFirst("Start again from the built-in servos?",
  "All the ends that you have found are lost, and so is which servo moves what.", "Start again", () => send("reset_servos"));
