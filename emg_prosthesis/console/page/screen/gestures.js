// The gestures with their verdicts and teach keys.

import { $, fill, make, percent, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { isShown, movements, settingsOf, spoken, titled } from "../common/names.js";
import { verdictOn } from "../common/verdicts.js";
import { isDirect } from "../dialogs/calibration.js";
import { openEditor } from "../dialogs/gesture.js";

export function renderGestures(news) {
  const { trainer, decision } = state;
  const names = [...movements(), "rest"];
  const calibrated = Boolean(trainer?.gestures.length);
  fill($("gesture-list"), names.map((name) => [name, titled(name)]), gestureRow);
  names.forEach((name, index) => {
    const row = $("gesture-list").children[index];
    const score = decision?.classes.length > 1 ? decision.scores[decision.classes.indexOf(name)] : 0;
    row.classList.toggle("chosen", Boolean(score) && decision.gesture === name);
    set(row.querySelector("progress"), { value: score ?? 0 });
    set(row.querySelector("small"), standing(name));
    set(row.querySelector(".teach"), { hidden: isDirect() });
  });
  say("teach-hint", !trainer ? "The trainer is not running, so nothing can be taught."
    : calibrated && isDirect() ? "Tap a row to change its speed or its grip."
    : calibrated ? "Wrong? Hold the gesture and press Teach."
    : "Calibrate first. It takes about a minute.");
  for (const id of ["open-add", "ignore", "record-again"]) show(id, !isDirect());
  show("open-coach", names.some((name) => verdictOn(name)?.tone === "warn"));
  $("open-calibrate").classList.toggle("primary", !calibrated);
  $("touch-up").classList.toggle("primary", calibrated);
  const settled = trainer && (news.trainer || news.notice?.success === false);
  if (settled && !$("sensitivity").matches(":active")) $("sensitivity").value = trainer.sensitivity;
  say("sensitivity-text", percent(calibrated ? trainer.sensitivity : null));
}

// A tap on the row only opens it. Teaching changes the model, so it has a button of its own.
function gestureRow([name, title], index) {
  const key = name === "rest" ? "0" : index < 9 ? `${index + 1}` : "";
  const edit = make("button", { className: "edit", onclick: () => openEditor(name) },
    make("span", { className: "name" }, title), make("small"), make("progress", { ariaHidden: "true" }));
  edit.dataset.needs = "model";
  const teach = make("button", { className: "teach", ariaLabel: `Teach ${key} ${spoken(name)}`, onclick: () => send("teach", { gesture: name }) },
    "Teach ", key && make("kbd", {}, key));
  if (key) teach.setAttribute("aria-keyshortcuts", key);
  Object.assign(teach.dataset, { key, needs: "trainer" });
  return make("li", {}, edit, teach);
}

function standing(name) {
  if (!settingsOf(name).enabled) return { textContent: "Switched off", className: "" };
  if (name !== "rest" && !isShown(name)) return { textContent: "Moves nothing", className: "warn" };
  const { title = "", tone = "" } = verdictOn(name) ?? {};
  return { textContent: tone && title, className: tone };
}
