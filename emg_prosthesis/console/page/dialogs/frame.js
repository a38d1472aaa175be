// One dialog shows at a time, over the screen but never over the stop button.

import { $, make, say, show } from "../common/dom.js";
import { isOtherProfile, pinProfile, state } from "../common/link.js";
import { notify } from "../screen/notices.js";

// The one that shows is last. Any before it wait, with what the user has typed.
const stack = [];

export const openDialog = () => stack.at(-1)?.dialog ?? null;

export function renderDialog(news) {
  if (isOtherProfile()) {
    closeAll();
    notify(`The profile is now ${state.profile.name}, so that dialog was closed. Nothing changed.`, false);
  }
  stack.at(-1)?.render?.(news);
}

export function close(entry = stack.at(-1)) {
  if (!stack.includes(entry)) return;
  for (const { dialog } of stack.splice(stack.indexOf(entry))) dialog.close();
  if (stack.every(({ live }) => live)) pinProfile(false);
  if (stack.length) openDialog().hidden = false;
  $("main").inert = stack.length > 0;
  show("veil", stack.length);
  (entry.opener?.offsetParent && !entry.opener.disabled ? entry.opener : openDialog()?.querySelector("h2") ?? $("open-menu")).focus();
}

export const closeAll = () => close(stack[0]);
// As Esc does it.
export const dismiss = () => (stack.at(-1)?.dismiss ?? close)();

// `submit` gets the form's values and the button that was pressed. Then the dialog closes, unless it `stays`.
// `render` runs with each frame. A dialog `over` another goes back to that one. A `live` one shows the state
// as it changes. Any other is about the profile as it was when it opened.
export function open(name, given = {}) {
  const opener = given.over ? document.activeElement : stack[0]?.opener ?? document.activeElement;
  if (!given.over) closeAll();
  const dialog = $(`${name}-dialog`);
  const form = dialog.querySelector("form");
  const entry = { ...given, dialog, opener };
  if (!given.live && stack.every(({ live }) => live)) pinProfile(true);
  if (stack.length) openDialog().hidden = true;
  stack.push(entry);
  for (const box of dialog.querySelectorAll(".demonstrate")) box.hidden = state.hand?.real === false;
  form?.reset();
  if (form) {
    form.onsubmit = (event) => {
      event.preventDefault();
      given.submit(new FormData(form), event.submitter);
      if (!given.stays) close(entry);
    };
  }
  $("main").inert = true;
  show("veil", true);
  given.render?.({});
  dialog.hidden = false;
  dialog.show();
  dialog.scrollTop = 0;
  return form;
}

export const isOpen = (name) => stack.some(({ dialog }) => dialog === $(`${name}-dialog`));
export const closeNamed = (name) => close(stack.find(({ dialog }) => dialog === $(`${name}-dialog`)) ?? null);

// `consequence` names what will be lost.
export function askFirst(question, consequence, verb, submit) {
  closeNamed("question");
  say("question-title", question);
  say("question-text", consequence);
  say("question-yes", verb);
  open("question", { submit, over: true });
}

export const choice = (type, name, value, words, defaultChecked) =>
  make("label", { className: "choice" }, make("input", { type, name, value, defaultChecked }), words);

export function offerRepetitions(id, usual) {
  const counts = [...(usual ? [] : [0]), 1, 2, 3, 5];
  $(id).replaceChildren(...counts.map((n) => choice("radio", "repetitions", n, n ? `${n}` : "As needed", n === usual)));
}

for (const title of document.querySelectorAll("dialog h2")) title.tabIndex = -1;
$("veil").addEventListener("click", ({ target }) => {
  const own = stack.find(({ dialog }) => dialog.contains(target));
  if (own && target.closest("[data-close]")) close(own);
  // A stray tap beside the set-up must not end it.
  else if (target === $("veil") && !stack.at(-1)?.dismiss) close();
});
