// Alarms, notices, and which controls can be used.

import { $, say, set, show } from "../common/dom.js";
import { state } from "../common/link.js";

// After connecting, the console's subscriptions take a moment to find their topics.
const SETTLING_MS = 1200;
// What the page says while a command is under way. Any other that takes a while is "Saving".
const BUSY = new Map(Object.entries({
  find_devices: "Searching the ports",
  use_sensor: "Connecting",
  use_hand: "Connecting",
  load_profile: "Loading",
  progress: "Loading",
  export_profile: "Exporting",
  import_profile: "Importing",
  teach: "Learning",
  realign: "Realigning",
  calibrate: "Calibrating",
  touch_up: "Touching up",
  ignore: "Recording",
  test: "Testing",
  stop: "Stopping",
}));
// These save nothing. A sign for them would move the buttons under a finger that is tapping.
const UNSIGNED = ["jog", "allow_jog", "perform", "enable", "release", "standby", "cancel", "finish_setup"];
const seen = new Map();
let trainerSaid = "";
let isOver = null;

// A notice stays until the next, or until `over()`.
export function notify(text, success = true, over = null) {
  set($("notice"), { textContent: text, className: success ? "notice" : "notice bad" });
  isOver = over;
}

function busyWith() {
  const { online, running, trainer } = state;
  if (!online) return "";
  const command = running.find((name) => !UNSIGNED.includes(name));
  if (command) return BUSY.get(command) ?? "Saving";
  return trainer && trainer.state !== "idle" ? "Learning" : "";
}

export function refuseKey() {
  if (busyWith()) notify("That key has to wait until this is finished.", false, () => !busyWith());
}

export function renderStatus() {
  const { online, lost, trainer, hand, signal } = state;
  const [title, text] = alarm() ?? ["", ""];
  show("alarm", title);
  say("alarm-title", title);
  say("alarm-text", text);
  set(document, { title: title ? `${title} · EMG prosthesis` : "EMG prosthesis" });
  document.body.classList.toggle("offline", lost);
  if (signal) show("synthetic", signal.synthetic);
  say("profile", trainer?.profile ?? "none");
  say("standby", state.standby ? "Wake" : "Standby");
  say("busy", busyWith() && `${busyWith()}…`);
  if (isOver?.()) notify("");
  const idle = online && trainer?.state === "idle" && !state.test;
  const usable = {
    trainer: idle,
    model: idle && trainer.gestures.length > 0,
    test: online && !state.prompt && state.decision?.classes.length > 1,
    classifier: online && state.decision,
    undo: idle && trainer.can_undo,
    idle: online && !state.prompt,
    hand: online && hand?.connected,
    stopped: online && hand && !hand.enabled,
  };
  for (const control of document.querySelectorAll("[data-needs]")) {
    set(control, { disabled: !usable[control.dataset.needs] });
  }
  if (online) renderNews();
}

function alarm() {
  const { online, lost, since, signal, hand, problems } = state;
  if (lost) return ["Connection lost", "This page is out of date, and its stop button may not reach the hand. Trying again…"];
  if (!online || performance.now() - since < SETTLING_MS) return null;
  if (!signal) return ["No signal", `The hand holds still. ${problems?.emg_driver ?? "Check the sensor and its cable."}`];
  if (hand && !hand.connected) return ["Hand not connected", hand.problem];
  return hand?.problem ? ["Check the hand", hand.problem] : null;
}

// What had already happened when the page was opened is no news.
export function isNew(name, value) {
  const [before, now] = [seen.get(name), JSON.stringify(value)];
  seen.set(name, now);
  return Boolean(value) && before !== undefined && before !== now;
}

function renderNews() {
  const { trainer, notice, prompt } = state;
  const message = trainer?.message ?? "";
  if (isNew("asking", Boolean(prompt))) notify("");
  if (message && message !== trainerSaid) {
    notify(message, message !== notice?.message || notice.success);
  }
  if (trainer) trainerSaid = message;
  if (isNew("notice", notice)) notify(notice.message, notice.success);
}
