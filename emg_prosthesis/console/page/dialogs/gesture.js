// One gesture: its verdict and its settings. Nothing is saved until Save is pressed.

import { drawControls } from "../common/controls.js";
import { $, make, say, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { capital, isPair, plain, settingsOf, titled } from "../common/names.js";
import { verdictOn } from "../common/verdicts.js";
import { isDirect, record } from "./calibration.js";
import { closeNamed, open } from "./frame.js";
import { openPose } from "./pose.js";

const form = $("edit-dialog").querySelector("form");

// Returns a function that gives the unsaved changes. They start as `draft`.
function offerSettings(name, draft, shape) {
  const beside = make("button", { type: "button", id: "open-pose", onclick: shape }, "Shape it");
  const changes = drawControls($("edit-settings"), state.setup.settings.gesture, { ...settingsOf(name), ...draft }, {
    label: { placeholder: capital(plain(name)) },
    sensitivity: { otherwise: state.trainer.sensitivity },
    grip: !isPair(name) && { beside },
  });
  return () => ({ ...draft, ...changes() });
}

export function openEditor(name) {
  const verdict = verdictOn(name);
  say("edit-title", titled(name));
  say("edit-verdict", verdict ? `${verdict.title}. ${verdict.advice}` : "");
  for (const id of ["edit-settings", "edit-save"]) show(id, name !== "rest");
  show("drop", name !== "rest" && !isDirect());
  $("drop").onclick = () => send("drop", { name });
  $("record-again").onclick = () => record(name, form.elements.demonstrate.checked);
  let changes = null;
  function shape() {
    const { grip = settingsOf(name).grip, ...others } = changes();
    openPose(name, grip || name, () => {
      changes = offerSettings(name, others, shape);
      $("open-pose").focus();
    });
  }
  const submit = async () => (await send("choose", { gesture: name, settings: changes() })) && closeNamed("edit");
  open("edit", { submit, stays: true });
  changes = offerSettings(name, {}, shape);
}
