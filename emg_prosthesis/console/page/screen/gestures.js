// The gestures with their verdicts and teach keys, and the offers above them.

import { $, fill, make, percent, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { isShown, movements, settingsOf, spoken, titled } from "../common/names.js";
import { verdictOn } from "../common/verdicts.js";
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
  });
  say("teach-hint", !trainer ? "The trainer is not running, so nothing can be taught."
    : calibrated ? "Wrong? Hold the gesture and press Teach."
    : "Calibrate first. It takes about a minute.");
  renderOffers(news, names);
  for (const id of ["realign", "realign-row"]) show(id, trainer?.ring);
  const settled = trainer && (news.trainer || news.notice?.success === false);
  if (settled && !$("sensitivity").matches(":active")) $("sensitivity").value = trainer.sensitivity;
  say("sensitivity-text", percent(calibrated ? trainer.sensitivity : null));
}

function renderOffers(news, names) {
  const learning = state.trainer && state.learning;
  show("open-coach", names.some((name) => verdictOn(name)?.tone === "warn"));
  show("touch-up-offer", learning?.touch_up_suggested);
  show("confirm-offer", learning?.unconfirmed);
  show("earlier-offer", learning?.earlier_profile);
  if (!learning) return;
  say("confirm-text", `That looked like ${spoken(learning.looked_like)}. Was it really ${spoken(learning.unconfirmed)}?`);
  say("earlier-text", `This start used the model file afresh. What you taught before is in the profile ${learning.earlier_profile}.`);
  if (news.learning || news.notice) $("keep-up").checked = learning.keeping_up;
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
