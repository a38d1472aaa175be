// One dialog is open at a time, over the screen but never over the stop button.

import { $, make, say, show } from "../common/dom.js";
import { state } from "../common/link.js";

let opener = null;
let hooks = {};

export const openDialog = () => document.querySelector("dialog[open]");
export const renderDialog = (news) => hooks.render?.(news);

export function close() {
  const { closed } = hooks;
  hooks = {};
  if (!openDialog()) return;
  openDialog().close();
  $("main").inert = false;
  show("veil", false);
  opener?.focus();
  closed?.();
}

// `submit` gets the form's values and the button that was pressed. `render` runs with each frame.
export function open(name, given = {}) {
  close();
  [opener, hooks] = [document.activeElement, given];
  const dialog = $(`${name}-dialog`);
  const form = dialog.querySelector("form");
  for (const box of dialog.querySelectorAll(".demonstrate")) box.hidden = state.hand?.real === false;
  form?.reset();
  if (form) {
    form.onsubmit = (event) => {
      event.preventDefault();
      const values = new FormData(form);
      if (!given.stays) close();
      given.submit(values, event.submitter);
    };
  }
  $("main").inert = true;
  show("veil", true);
  given.render?.({});
  dialog.show();
  dialog.scrollTop = 0;
  return form;
}

export function askFirst(question, consequence, verb, submit) {
  say("question-title", question);
  say("question-text", consequence);
  say("question-yes", verb);
  open("question", { submit });
}

export const choice = (type, name, value, words, defaultChecked) =>
  make("label", { className: "choice" }, make("input", { type, name, value, defaultChecked }), words);

export function offerRepetitions(id, usual) {
  const counts = [...(usual ? [] : [0]), 1, 2, 3, 5];
  $(id).replaceChildren(...counts.map((n) => choice("radio", "repetitions", n, n ? `${n}` : "As needed", n === usual)));
}

$("veil").addEventListener("click", ({ target }) => {
  if (target === $("veil") || target.closest("[data-close]")) close();
});
