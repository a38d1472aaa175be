// One gesture: its verdict, its name, its speed and threshold, and its grip.

import { $, make, percent, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { capital, gripOf, handPoses, isPair, plain, settingsOf, titled } from "../common/names.js";
import { verdictOn } from "../common/verdicts.js";
import { record } from "./calibration.js";
import { close, open } from "./frame.js";
import { openPose } from "./pose.js";

const COMMON = -1;
const fields = $("edit-dialog").querySelector("form").elements;

const chosen = (gesture) => ({
  gesture,
  label: fields.label.value.trim(),
  enabled: fields.enabled.checked,
  speed: fields.speed.valueAsNumber,
  // A low threshold is a high sensitivity.
  sensitivity: fields.own.checked ? Number((1 - fields.threshold.valueAsNumber).toFixed(2)) : COMMON,
  grip: fields.grip.value === gesture ? "" : fields.grip.value,
});

function showValues() {
  say("edit-speed-text", percent(fields.speed.valueAsNumber));
  say("edit-threshold-text", percent(fields.threshold.valueAsNumber));
  show("edit-threshold", fields.own.checked);
}

function offerSettings(name) {
  const { label, enabled, speed, sensitivity } = settingsOf(name);
  const poses = handPoses();
  const grips = [...new Set([name, gripOf(name), ...poses.keys()])];
  fields.grip.replaceChildren(...grips.map((grip) =>
    make("option", { value: grip }, capital(plain(grip)), poses.has(grip) ? "" : " (moves nothing)")));
  fields.grip.value = gripOf(name);
  set(fields.label, { value: label, placeholder: capital(plain(name)) });
  [fields.speed.min, fields.speed.max] = state.setup.speeds;
  fields.speed.value = speed;
  fields.enabled.checked = enabled;
  fields.own.checked = sensitivity !== COMMON;
  fields.threshold.value = 1 - (fields.own.checked ? sensitivity : state.trainer.sensitivity);
  show("edit-grip", !isPair(name));
  show("edit-own", verdictOn(name)); // a Mamdani preset has no threshold for each gesture
  showValues();
}

export function openEditor(name) {
  const verdict = verdictOn(name);
  say("edit-title", titled(name));
  say("edit-verdict", verdict ? `${verdict.title}. ${verdict.advice}` : "");
  for (const id of ["drop", "edit-settings", "edit-save"]) show(id, name !== "rest");
  const closing = (act) => () => {
    close();
    act();
  };
  $("drop").onclick = closing(() => send("drop", { name }));
  $("record-again").onclick = closing(() => record(name, fields.demonstrate.checked));
  $("open-pose").onclick = async () => {
    const settings = chosen(name);
    if (await send("set_gesture", settings)) openPose(name, settings.grip || name);
  };
  const submit = async () => (await send("set_gesture", chosen(name))) && close();
  open("edit", { submit, stays: true }).oninput = showValues;
  offerSettings(name);
}
