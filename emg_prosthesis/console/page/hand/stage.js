// What the drawn hand shows: the real joints, a gesture to copy, or the target test's own hand.

import { $, say, set, show } from "../common/dom.js";
import { state } from "../common/link.js";
import { handPoses, partsOf, titled } from "../common/names.js";
import { HandView } from "./hand-view.js";
import { loadRobot } from "./urdf.js";

let view = null;
let loading = false;
let gauged = { targets: "", joint: "" };

export const drawnRobot = () => view?.robot;

export function renderStage() {
  if (!view) load();
  const { test, prompt, hand, setup, joints } = state;
  const steering = Boolean(test && Object.keys(test.targets).length);
  const asked = prompt && prompt.phase !== "relax" ? partsOf(prompt.gesture) : [];
  // The picture is of what the wearer should do, whatever grip the gesture has been given.
  const poses = asked.map((part) => (Object.hasOwn(setup.poses, part) ? setup.poses[part] : handPoses().get(part)));
  const example = Object.assign({}, setup.neutral, ...poses);
  let words = "";
  if (steering) {
    view?.show(test.positions, test.targets);
    words = "Test hand";
  } else if (prompt?.recording && (!hand?.enabled || state.grip || state.standby || (hand.real && !prompt.demonstrate))) {
    view?.show(example, null);
    words = "Example · The hand holds still";
  } else if (joints || !view?.posture) {
    view?.show(joints ?? {}, null);
  }
  say("drawn-hand", words);
  show("drawn-hand", words);
  const gauging = steering && view && !state.fitts;
  show("gauge", gauging);
  if (gauging) renderGauge(test, setup.tolerance);
  $("fitts").toggleAttribute("hidden", !state.fitts);
  if (state.fitts) renderFitts(state.fitts);
}

function renderFitts({ gestures, cursor, target, radius, on_target: onTarget }) {
  for (const [id, [x, y]] of [["fitts-cursor", cursor], ["fitts-target", target]]) {
    $(id).setAttribute("cx", Math.min(Math.max(x, -1), 1));
    $(id).setAttribute("cy", -Math.min(Math.max(y, -1), 1));
  }
  $("fitts-target").setAttribute("r", radius);
  $("fitts").classList.toggle("good", onTarget);
  $("fitts").querySelectorAll("text").forEach((label, side) => set(label, { textContent: titled(gestures[side]) }));
}

function load() {
  if (loading) return;
  loading = true;
  loadRobot("/hand.urdf").then(
    (robot) => (view = new HandView($("hand"), robot)),
    () => setTimeout(() => (loading = false), 1000),
  );
}

// Five degrees are hard to judge on a drawing. The gauge follows the joint with furthest to go.
function renderGauge({ positions, targets, on_target: onTarget }, tolerance) {
  const error = (name) => Math.abs(positions[name] - targets[name]);
  const worst = Object.keys(targets).reduce((a, b) => (error(b) > error(a) ? b : a));
  const isNew = gauged.targets !== JSON.stringify(targets);
  if (isNew || error(worst) > error(gauged.joint) + tolerance) {
    gauged = { targets: JSON.stringify(targets), joint: worst };
  }
  const [lower, upper] = view.robot.joint(gauged.joint).limits;
  const share = (angle) => `${(100 * angle) / (upper - lower)}%`;
  $("gauge-zone").style.left = share(targets[gauged.joint] - tolerance - lower);
  $("gauge-zone").style.width = share(2 * tolerance);
  $("gauge-mark").style.left = share(positions[gauged.joint] - lower);
  $("gauge").classList.toggle("good", onTarget);
  say("gauge-text", onTarget ? "On target" : `${Math.round((error(worst) * 180) / Math.PI)}° to go`);
}
