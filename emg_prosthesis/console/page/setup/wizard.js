// Shows the step of the set-up that the console is at. The page keeps none of the set-up's state.

import { $, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { openCalibration } from "../dialogs/calibration.js";
import { closeNamed, isOpen, open, openDialog } from "../dialogs/frame.js";
import { devices } from "./devices.js";
import { servos } from "./servos.js";
import { signalCheck } from "./signal-check.js";

// A step has a title and a `render`. It may have `enter`, and a `finish` that gets the way on to call.
// The last step, "gestures", is the dialog that starts a calibration.
const STEPS = { devices, signal: signalCheck, servos };
const dialogOf = (step) => (step in STEPS ? "wizard" : "calibrate");
let shown = "";

export const goTo = (step) => send("setup_step", { step });

function neighbour(offset) {
  const { step, steps } = state.wizard;
  return steps[steps.indexOf(step) + offset] ?? "";
}

const place = () => `Set-up, step ${state.wizard.steps.indexOf(state.wizard.step) + 1} of ${state.wizard.steps.length}`;
const isWaiting = () => !state.online || ["setup_step", "find_devices", "use_sensor", "use_hand"].some((name) => state.running.includes(name));

function render(news) {
  STEPS[shown].render(state.wizard.state, news);
  say("wizard-place", place());
  say("wizard-back", neighbour(-1) ? "Back" : "Close");
  set($("wizard-next"), { ariaBusy: `${isWaiting()}`, ariaDisabled: `${isWaiting()}` });
}

export function followSetup() {
  // While a calibration runs, the guide has the screen. If it fails, the step comes back as it was.
  const step = state.prompt || state.running.includes("calibrate") ? "" : state.wizard.step;
  if (step === shown && (!step || openDialog())) return;
  if (shown && (!step || dialogOf(step) !== dialogOf(shown))) closeNamed(dialogOf(shown));
  shown = step;
  const dismiss = () => goTo("");
  if (step === "gestures") {
    openCalibration({ place: place(), back: () => goTo(neighbour(-1)), dismiss });
  } else if (step) {
    for (const other of Object.keys(STEPS)) show(`step-${other}`, other === step);
    say("wizard-title", STEPS[step].title);
    STEPS[step].enter?.();
    closeNamed("question");
    if (!isOpen("wizard")) open("wizard", { render, dismiss, live: true });
    $("wizard-dialog").scrollTop = 0;
    $("wizard-title").focus();
  }
}

$("open-wizard").onclick = () => goTo("devices");
$("wizard-back").onclick = () => goTo(neighbour(-1));
$("wizard-next").onclick = () => {
  const next = neighbour(1);
  if (!isWaiting()) (STEPS[shown].finish ?? ((goOn) => goOn()))(() => goTo(next));
};
