// The keys with which the virtual forearm makes each gesture.

import { $, fill, make, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { movements, titled } from "../common/names.js";

// Each lies under its gesture's number on the keyboard.
const FOREARM_KEYS = "qwertyuio";
const HOLD_MS = 400;

let performing = { gesture: "rest", since: 0 };

export function renderForearm() {
  show("forearm", state.signal ? state.signal.synthetic : !$("forearm").hidden);
  fill($("performers"), movements().map((name) => [name, titled(name)]), ([name, title], index) => {
    const key = FOREARM_KEYS[index] ?? "";
    const button = make("button", { value: name }, key && make("kbd", {}, key.toUpperCase()), title);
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
