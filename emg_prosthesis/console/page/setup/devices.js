// The step that finds the sensor and the hand.

import { $, fill, make, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { capital } from "../common/names.js";
import { askFirst, choice } from "../dialogs/frame.js";

const STAND_INS = {
  sensor: { name: "simulator", description: "no sensor: the virtual forearm", port: "" },
  hand: { name: "virtual", description: "no hand: only the drawn one", port: "" },
};
// Sensors that cannot be searched for, as the user named them.
let named = [];

function inUse(kind) {
  const device = kind === "sensor" ? state.sensor : state.hand_device;
  return device && { name: device.source ?? device.hand, port: device.port, kept: true };
}

// The likeliest choice comes first.
function candidates(kind) {
  const [present, standIn] = [inUse(kind), STAND_INS[kind]];
  if (!present) return [];
  const found = [...named, ...(state.wizard.found ?? [])].filter((device) => device.is_sensor === (kind === "sensor"));
  const others = found.filter(({ name, port, board }) => board || name !== present.name || port !== present.port);
  if (present.name === standIn.name) return [...others, { ...standIn, kept: true }];
  return [...others, { ...present, description: `keep the one in use: ${present.name}` }, standIn];
}

function chosen(kind) {
  const ticked = $(`${kind}-choices`).querySelector(":checked");
  return ticked && JSON.parse(ticked.value);
}

function render() {
  for (const kind of Object.keys(STAND_INS)) {
    fill($(`${kind}-choices`), candidates(kind), (device, index) => choice("radio", kind, JSON.stringify(device),
      make("span", {}, capital(device.description), " ", make("small", {}, device.port)), index === 0));
    show(`no-${kind}-node`, !inUse(kind));
  }
  fill($("search-problems"), state.wizard.problems, (text) => make("p", {}, text));
  show("search-problems", state.wizard.problems.length);
  fill($("other-source"), ["", ...state.setup.sources], (value) => make("option", { value }, value || "Find out what it is"));
  show("other-board-row", $("other-source").value === "brainflow");
  show("forget-setup", state.wizard.saved.length);
  const searching = state.running.includes("find_devices");
  for (const id of ["search", "search-there"]) set($(id), { ariaBusy: `${searching}` });
}

// The page must have heard of a new hand before the next step is chosen.
const heard = (condition) => new Promise((resolve) => {
  const deadline = performance.now() + 3000;
  const look = () => (condition() || performance.now() > deadline ? resolve(true) : setTimeout(look, 50));
  look();
});

async function finish() {
  // Passing this step without a search must not forget devices that were saved before.
  const meant = (kind) => (chosen(kind)?.kept && chosen(kind).name === STAND_INS[kind].name && !state.wizard.found ? null : chosen(kind));
  const [sensor, hand] = [meant("sensor"), meant("hand")];
  const sensorFields = sensor?.kept ? {} : { source: sensor?.name, port: sensor?.port, board: sensor?.board ?? "" };
  if (sensor && !(await send("use_sensor", sensorFields))) return false;
  if (hand && !(await send("use_hand", hand.kept ? {} : { hand: hand.name, port: hand.port }))) return false;
  named = [];
  return heard(() => !hand || inUse("hand").name === hand.name);
}

export const devices = { title: "Find the sensor and the hand", render, finish };

$("search").onclick = () => send("find_devices");
$("search-there").onclick = () => {
  const [name, port, board] = ["other-source", "other-port", "other-board"].map((id) => $(id).value.trim());
  if (name) named = [{ name, port, board: name === "brainflow" ? board : "", description: name, is_sensor: true }];
  else send("find_devices", { port });
};
$("forget-setup").onclick = () => askFirst("Forget the saved set-up?",
  "The next start will use the virtual forearm and the drawn hand. Profiles and the servos' ends are kept.", "Forget it", () => send("forget_setup"));
