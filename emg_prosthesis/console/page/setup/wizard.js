// The set-up, one step at a time. Its last step is the dialog that starts a calibration.

import { $, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { openCalibration, suggestedGestures } from "../dialogs/calibration.js";
import { close, open, openDialog } from "../dialogs/frame.js";
import { devices } from "./devices.js";
import { servos } from "./servos.js";
import { signalCheck } from "./signal-check.js";

// A step has a title, and a `render`. It may have `enter`, and for its end `finish` after Next or else `leave`.
const STEPS = { devices, signal: signalCheck, servos };
const NAMES = Object.keys(STEPS);
let present = "devices";
let [finishing, finished] = [false, false];

const isNeeded = (name) => name !== "servos" || state.hand_device?.servos.length > 0;

function go(name) {
  [present, finished] = [name, false];
  for (const other of NAMES) show(`step-${other}`, other === name);
  say("wizard-title", STEPS[name].title);
  say("wizard-place", `Set-up, step ${NAMES.indexOf(name) + 1}`);
  STEPS[name].enter?.();
  render({});
  $("wizard-title").focus();
}

function render(news) {
  STEPS[present].render(news);
  set($("wizard-next"), { disabled: finishing || !state.online || state.running.includes("find_devices") });
  say("wizard-back", present === NAMES[0] ? "Close" : "Back");
}

async function next() {
  finishing = true;
  const done = (await STEPS[present].finish?.()) ?? true;
  finishing = false;
  if (!done || openDialog() !== $("wizard-dialog")) return;
  finished = true;
  const following = NAMES.slice(NAMES.indexOf(present) + 1).find(isNeeded);
  if (following) go(following);
  else if (state.trainer) openCalibration(state.trainer.gestures.length && !state.review?.synthetic ? undefined : suggestedGestures());
  else close();
}

export function openWizard(name = NAMES[0]) {
  const closed = () => {
    if (!finished) STEPS[present].leave?.();
    send("finish_setup");
  };
  open("wizard", { render, closed });
  go(name);
}

$("open-wizard").onclick = () => openWizard();
$("wizard-next").onclick = next;
$("wizard-back").onclick = () => {
  if (present === NAMES[0]) return close();
  STEPS[present].leave?.();
  go(NAMES[NAMES.indexOf(present) - 1]);
};
