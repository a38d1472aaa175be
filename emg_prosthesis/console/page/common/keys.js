// The keyboard. A key presses the button that carries it, so it is off whenever that is.

import { dismiss, openDialog } from "../dialogs/frame.js";
import { letGo, press } from "../screen/forearm.js";
import { refuseKey } from "../screen/status.js";
import { $, remembered } from "./dom.js";
import { send } from "./link.js";

const isTyping = ({ target }) => target.matches?.('input[type="text"]');
const holder = (key) => [...$("performers").children].find((button) => button.dataset.hold === key);
// On some layouts the digits need Shift, which takes a second hand.
const keyOf = (event) => (/^Digit\d$/.test(event.code) && !event.shiftKey ? event.code.at(-1) : event.key?.toLowerCase());

function keyDown(event) {
  const key = keyOf(event);
  if (key === " " && !isTyping(event)) {
    event.preventDefault();
    if (!event.repeat) $("stop").click();
  } else if (key === "escape") {
    if (openDialog()) dismiss();
    else send("cancel");
  } else if (key === "enter" && event.target.matches?.('[type="checkbox"], [type="radio"]')) {
    event.preventDefault(); // in place of the space bar
    event.target.click();
  } else if (!(event.ctrlKey || event.metaKey || event.altKey || event.repeat || isTyping(event) || event.target.matches?.("select"))) {
    if (key && $("shortcuts").checked && shortcut(key)) event.preventDefault();
  }
}

function shortcut(key) {
  // The footer is never covered, so its keys work in a dialog too.
  const buttons = (openDialog() ? document.querySelector("footer") : document).querySelectorAll("[data-key]");
  const button = [...buttons].find((one) => one.dataset.key === key);
  if (openDialog() && !button) return false;
  const steps = { "-": -2, "+": 2, "=": 2 }[key];
  const slider = $("sensitivity");
  if (button && !button.hidden) {
    if (button.disabled) refuseKey();
    button.click();
  } else if (steps && !slider.disabled) {
    slider.stepUp(steps);
    slider.dispatchEvent(new Event("change"));
  } else if (holder(key) && !$("forearm").hidden) {
    press(holder(key).value);
  } else {
    return false;
  }
  return true;
}

function keyUp(event) {
  const key = keyOf(event);
  // Some browsers press the focused button when the space bar comes up.
  if (key === " " && !isTyping(event)) event.preventDefault();
  else if (holder(key) && !openDialog()) letGo(holder(key).value);
}

addEventListener("keydown", keyDown, true);
addEventListener("keyup", keyUp, true);
$("shortcuts").checked = remembered("shortcuts") !== "false";
$("shortcuts").onchange = ({ target }) => remembered("shortcuts", target.checked);
for (const button of document.querySelectorAll("[data-key]")) {
  button.setAttribute("aria-keyshortcuts", button.dataset.key);
  button.title = `Key: ${button.dataset.key.toUpperCase()}`;
}
