// The hand's state in the footer, the alarms, and which controls can be used.

import { keepAwake } from "../common/awake.js";
import { $, say, set, show } from "../common/dom.js";
import { state } from "../common/link.js";
import { noticeNews, notify, renderNotice } from "./notices.js";

// After connecting, the console's subscriptions take a moment to find their topics.
const SETTLING_MS = 1200;

function busyWith() {
  const { online, running, trainer, setup } = state;
  if (!online) return "";
  return running.map((name) => setup.busy[name]).find(Boolean) ?? (trainer && trainer.state !== "idle" ? "Learning" : "");
}

export function refuseKey() {
  if (busyWith()) notify("That key has to wait until this is finished.", false, () => !busyWith());
}

// The words, and their tone.
export function handState() {
  const { online, hand, joints } = state;
  if (!online) return ["Not connected", "bad"];
  if (!hand) return [joints ? "Hand driven elsewhere" : "No hand", ""];
  if (!hand.connected) return ["Hand not connected", "bad"];
  if (hand.releasing) return ["Opening", ""];
  if (state.hand_device?.jogging) return ["Jogging", "asleep"];
  if (!hand.enabled) return ["Stopped", "bad"];
  if (state.standby) return ["Standby", "asleep"];
  if (state.decision?.reason === "finding its bearings") return ["Finding its bearings", "asleep"];
  return [hand.real ? "Real hand enabled" : "Virtual hand", "good"];
}

export function renderStatus() {
  const { online, lost, trainer, hand, signal, profile, prompt } = state;
  const [title, text] = alarm() ?? ["", ""];
  const [words, tone] = handState();
  show("alarm", title);
  say("alarm-title", title);
  say("alarm-text", text);
  set(document, { title: title ? `${title} · EMG prosthesis` : "EMG prosthesis" });
  set($("hand-state"), { textContent: words, className: `state ${tone}` });
  document.body.classList.toggle("offline", lost);
  document.body.classList.toggle("guiding", Boolean(online && prompt));
  document.body.classList.toggle("setting-up", Boolean(online && state.wizard.step && !prompt));
  keepAwake(Boolean(online && (prompt || state.wizard.step)));
  if (signal) show("synthetic", signal.synthetic);
  say("profile", trainer?.profile ?? "none");
  say("standby", state.standby ? "Wake" : "Standby");
  say("busy", busyWith() && `${busyWith()}…`);
  say("undo-what", profile?.undoes ? ` ${profile.undoes}` : "");
  const idle = online && trainer?.state === "idle" && !state.test;
  const usable = {
    trainer: idle,
    model: idle && trainer.gestures.length > 0,
    test: online && !prompt && state.decision?.classes.length > 1,
    classifier: online && state.decision,
    undo: idle && trainer.can_undo,
    idle: online && !prompt,
    hand: online && hand?.connected,
    stopped: online && hand && !hand.enabled,
  };
  for (const control of document.querySelectorAll("[data-needs]")) {
    set(control, { disabled: !usable[control.dataset.needs] });
  }
  if (online) noticeNews();
  renderNotice();
}

function alarm() {
  const { online, lost, since, signal, hand, problems, profile } = state;
  if (lost) return ["Connection lost", "This page is out of date, and its stop button may not reach the hand. Trying again…"];
  if (!online || performance.now() - since < SETTLING_MS) return null;
  if (!signal) return ["No signal", `The hand holds still. ${problems?.emg_driver ?? "Check the sensor and its cable."}`];
  if (hand && !hand.connected) return ["Hand not connected", hand.problem];
  // Nobody should be told to move the hand before its ends are known.
  const isExpected = state.wizard.step && hand?.problem === state.setup.unknown_position;
  if (hand?.problem && !isExpected) return ["Check the hand", hand.problem];
  return profile?.problem ? ["Not saved", `Your last change is in use, and saving is tried again. ${profile.problem}`] : null;
}
