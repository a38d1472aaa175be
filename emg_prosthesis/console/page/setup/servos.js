// The step in which each servo is jogged to its two ends. Servos that share joints go together.

import { $, fill, make, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { capital, plain } from "../common/names.js";
import { notify } from "../screen/status.js";

const END_NAMES = new Map([
  ["wrist_rotation", ["turned palm up", "turned palm down"]],
  ["wrist_flexion", ["bent fully back", "bent fully forward"]],
  ["thumb_opposition", ["beside the palm", "opposite the fingers"]],
]);
// In hundredths of a servo's travel.
const STEPS = [-4, -1, 1, 4];
let index = 0;
// By servo: the value last asked for, and the first end once it is accepted.
let aims = new Map();
let firstEnds = null;
// The ends that are not saved yet. Saving reconnects the hand, so it waits until the step is left.
const found = new Map();

function groups() {
  const byJoints = new Map();
  for (const servo of state.hand_device?.servos ?? []) {
    if (servo.joints.length) byJoints.set(`${servo.joints}`, [...(byJoints.get(`${servo.joints}`) ?? []), servo]);
  }
  return [...byJoints.values()];
}

const present = () => groups()[index] ?? [];
const aimOf = (servo) => aims.get(servo.id) ?? servo.value;
const partOf = ([{ joints }]) =>
  Object.entries(state.setup.servo_parts).find(([, own]) => `${own}` === `${joints}`)?.[0] ?? "";
const nameOf = (group) => plain(partOf(group)) || group[0].joints.map(plain).join(", ");

function moveTo(servos, values) {
  servos.forEach((servo, at) => aims.set(servo.id, Math.min(Math.max(Math.round(values[at]), servo.low), servo.high)));
  return send("jog", { ids: servos.map(({ id }) => id), values: servos.map(aimOf) });
}

function nudge(ids, hundredths) {
  const servos = present().filter(({ id }) => ids.includes(id));
  // The servos of a pair turn the ways that the profile gives them.
  const way = ({ ends }) => Math.sign(ends[1] - ends[0]) * Math.sign(servos[0].ends[1] - servos[0].ends[0]);
  moveTo(servos, servos.map((servo) => aimOf(servo) + (way(servo) * hundredths * (servo.high - servo.low)) / 100));
}

function jogRow(ids) {
  const name = ids.length > 1 ? "Together" : `Servo ${ids[0]}`;
  const buttons = STEPS.map((step) => make("button",
    { onclick: () => nudge(ids, step), ariaLabel: `${name}: ${step > 0 ? "up" : "down"} ${Math.abs(step) > 1 ? "more" : "a little"}` },
    (step > 0 ? "+" : "−").repeat(Math.abs(step) > 1 ? 2 : 1)));
  return make("div", { className: "jog" }, ...buttons.slice(0, 2), make("span", {}, name, make("b", {})), ...buttons.slice(2));
}

function choose(next) {
  [index, firstEnds] = [next, null];
}

async function acceptEnd() {
  const servos = present();
  const values = servos.map(aimOf);
  if (firstEnds?.some((value, at) => value === values[at])) return notify("That is the same as the other end. Move it first.", false);
  // A servo that has had no pulse yet gets one, so that the end is one that was seen.
  if (!(await moveTo(servos, values))) return;
  if (!firstEnds) return (firstEnds = values);
  servos.forEach(({ id }, at) => found.set(id, [firstEnds[at], values[at]]));
  const straight = servos[0].joints[0].startsWith("wrist") ? 0.5 : 0;
  moveTo(servos, firstEnds.map((first, at) => first + straight * (values[at] - first)));
  choose(Math.min(index + 1, groups().length - 1));
}

function render() {
  const { hand_device: device, hand } = state;
  index = Math.max(0, Math.min(index, groups().length - 1));
  const group = present();
  const jogging = Boolean(device?.jogging && group.length);
  if (!jogging || device.problem) aims = new Map();
  const isFound = (servos) => servos.every(({ id }) => found.has(id));
  fill($("servo-groups"), groups().map((servos) => [nameOf(servos), isFound(servos)]), ([name, done], at) =>
    make("button", { onclick: () => choose(at) }, capital(name), done ? " ✓" : ""));
  [...$("servo-groups").children].forEach((button, at) => set(button, { ariaPressed: `${at === index}` }));
  show("jog-warning", !jogging);
  show("jog-panel", jogging);
  set($("allow-jog"), { disabled: !hand?.connected });
  say("jog-problem", (hand?.connected ? device?.problem : hand?.problem || "Connecting to the hand…") ?? "");
  show("jog-problem", $("jog-problem").textContent);
  if (!group.length) return;
  const end = (END_NAMES.get(group[0].joints[0]) ?? ["fully open", "fully closed"])[firstEnds ? 1 : 0];
  const allDone = groups().every(isFound) && !firstEnds;
  say("jog-text", allDone ? "Every servo has its ends. Press Next." : `${capital(nameOf(group))}: move it until it is ${end}.`);
  say("accept-end", `It is ${end}`);
  const ids = group.map(({ id }) => id);
  const rows = [...(ids.length > 1 ? [ids] : []), ...ids.map((id) => [id])];
  fill($("jog-rows"), rows, jogRow);
  rows.forEach((own, at) => set($("jog-rows").children[at].querySelector("b"),
    { textContent: own.length > 1 ? "" : `${group.find(({ id }) => id === own[0]).value ?? ""}` }));
  const parts = ["", ...Object.keys(state.setup.servo_parts)];
  fill($("servo-part"), parts.map((part) => [part, part === partOf(group), ids]), ([value, selected]) =>
    make("option", { value, selected }, value ? capital(plain(value)) : "Nothing: my hand has no such servo"));
}

// Ends that could not be saved are kept for another try.
async function save(assignment = {}) {
  const ends = [...found.values()];
  const fields = { ids: [...found.keys()], first: ends.map(([first]) => first), last: ends.map(([, last]) => last) };
  firstEnds = null;
  if (!ends.length && !assignment.assigned) return !state.hand_device?.jogging || send("allow_jog", { data: false });
  const saved = await send("save_servos", { ...fields, ...assignment });
  if (saved) found.clear();
  else send("allow_jog", { data: false });
  return saved;
}

// The last servo is still on its way back, and saving would leave it there.
async function finish() {
  const onTheWay = () => state.online && state.hand_device?.jogging && groups().flat().some((servo) => Math.abs(aimOf(servo) - servo.value) > 1);
  while (onTheWay()) await new Promise((resolve) => setTimeout(resolve, 50));
  return save();
}

export const servos = { title: "Find each servo's ends", enter: () => choose(0), render, finish, leave: () => save() };

$("allow-jog").onclick = () => send("allow_jog", { data: true });
$("accept-end").onclick = acceptEnd;
$("assign-servo").onclick = () => save({ assigned: present().map(({ id }) => id), part: $("servo-part").value });
$("reset-servos").onclick = () => {
  found.clear();
  send("use_hand", { hand: state.hand_device.hand, port: state.hand_device.port, afresh: true });
};
