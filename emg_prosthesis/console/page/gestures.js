// The gestures with their teach keys, and the virtual forearm's keys.

import { openEditor } from "./dialogs.js";
import { $, fill, make, percent, say, set, show, spoken, titled } from "./dom.js";
import { send, state } from "./link.js";
import { isShown, usualGestures } from "./repertoire.js";

// Each lies under its gesture's number on the keyboard.
const FOREARM_KEYS = "qwertyuio";
const HOLD_MS = 400;

let performing = { gesture: "rest", since: 0 };

function movements() {
  const known = state.trainer?.gestures ?? state.decision?.classes ?? [];
  return (known.length > 1 ? known : usualGestures()).filter((name) => name !== "rest");
}

export function renderGestures(news) {
  const { trainer, decision } = state;
  const names = [...movements(), "rest"];
  const calibrated = Boolean(trainer?.gestures.length);
  fill($("gesture-list"), names, gestureRow);
  names.forEach((name, index) => {
    const row = $("gesture-list").children[index];
    const score = decision?.classes.length > 1 ? decision.scores[decision.classes.indexOf(name)] : 0;
    row.classList.toggle("chosen", Boolean(score) && decision.gesture === name);
    set(row.querySelector("progress"), { value: score ?? 0 });
    set(row.querySelector("small"), standing(name));
  });
  say("teach-hint", !trainer ? "The trainer is not running, so nothing can be taught."
    : calibrated ? "Wrong? Hold the gesture and press its number."
    : "Calibrate first. It takes about a minute.");
  const pairs = trainer?.alike.map((pair) => pair.map(spoken).join(" and ")) ?? [];
  say("alike", `Too alike: ${pairs.join("; ")}. Record one of them again in another way, or drop it.`);
  show("alike", pairs.length);
  const { learning } = state;
  show("touch-up-offer", trainer && learning?.touch_up_suggested);
  show("confirm-offer", trainer && learning?.unconfirmed);
  if (learning) say("confirm-text", `That looked like ${spoken(learning.looked_like)}. Was it really ${spoken(learning.unconfirmed)}?`);
  if (news.learning || news.notice) $("keep-up").checked = Boolean(learning?.keeping_up);
  for (const id of ["realign", "realign-row"]) show(id, trainer?.ring);
  const settled = trainer && (news.trainer || news.notice?.success === false);
  if (settled && !$("sensitivity").matches(":active")) $("sensitivity").value = trainer.sensitivity;
  say("sensitivity-text", percent(calibrated ? trainer.sensitivity : null));
  renderForearm();
}

function gestureRow(name, index) {
  const key = name === "rest" ? "0" : index < 9 ? `${index + 1}` : "";
  const teach = make("button", { className: "teach", onclick: () => send("teach", { gesture: name }) },
    make("kbd", {}, key || "·"), make("span", { className: "name" }, titled(name)),
    make("small", { id: `standing-${index}` }), make("progress", { ariaHidden: "true" }));
  teach.setAttribute("aria-label", `Teach ${spoken(name)}`);
  teach.setAttribute("aria-describedby", `standing-${index}`);
  teach.setAttribute("aria-keyshortcuts", key);
  Object.assign(teach.dataset, { key, needs: "trainer" });
  const edit = make("button", { className: "edit", onclick: () => openEditor(name) }, "Edit");
  edit.setAttribute("aria-label", `Edit ${spoken(name)}`);
  edit.dataset.needs = "model";
  return make("li", {}, teach, edit);
}

function standing(name) {
  const { trainer, setup } = state;
  const error = trainer?.errors[trainer.gestures.indexOf(name)];
  if (trainer?.alike.some((pair) => pair.includes(name))) return { textContent: "too alike", className: "warn" };
  if (name !== "rest" && !isShown(name)) return { textContent: "moves nothing", className: "warn" };
  if (error == null) return { textContent: "", className: "" };
  if (error <= setup.learned) return { textContent: "learned", className: "good" };
  return { textContent: `error ${error.toFixed(2)}`, className: "" };
}

function renderForearm() {
  show("forearm", state.signal ? state.signal.synthetic : !$("forearm").hidden);
  fill($("performers"), movements(), (name, index) => {
    const key = FOREARM_KEYS[index] ?? "";
    const button = make("button", { value: name }, key && make("kbd", {}, key.toUpperCase()), titled(name));
    button.dataset.hold = key;
    button.onpointerdown = (event) => {
      button.setPointerCapture(event.pointerId);
      press(name);
    };
    button.onpointerup = button.onpointercancel = () => letGo(name);
    button.onclick = (event) => event.detail === 0 && press(name); // by Enter or a screen reader
    return button;
  });
  for (const button of $("performers").children) {
    button.setAttribute("aria-pressed", button.value === performing.gesture);
  }
}

export const press = (gesture) => perform(performing.gesture === gesture ? "rest" : gesture);

// After a tap the gesture stays on, which leaves the user's one hand free for a teach key.
export function letGo(gesture) {
  if (performing.gesture === gesture && performance.now() - performing.since > HOLD_MS) perform("rest");
}

function perform(gesture) {
  performing = { gesture, since: performance.now() };
  send("perform", { data: gesture });
}
