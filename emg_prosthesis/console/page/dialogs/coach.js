// After a calibration: a verdict on each gesture, and one next step for it.

import { $, fill, make, say } from "../common/dom.js";
import { state } from "../common/link.js";
import { movements, spoken, titled } from "../common/names.js";
import { verdictOn } from "../common/verdicts.js";
import { goTo } from "../setup/wizard.js";
import { openCalibration, record } from "./calibration.js";
import { close, open } from "./frame.js";

const STEPS = {
  record: ["Record again", record],
  signal: ["Check the signal", () => goTo("signal")],
  calibrate: ["Calibrate", () => openCalibration()],
};

function row([name, { title, advice, step, tone }]) {
  const words = make("p", {}, make("b", {}, titled(name)), " ", make("span", { className: tone }, title), make("small", {}, advice));
  if (!step) return make("li", { className: "offer" }, words);
  const [label, act] = STEPS[step];
  const onclick = () => {
    close();
    act(name);
  };
  const button = make("button", { ariaLabel: `${label}: ${spoken(name)}`, onclick }, label);
  button.dataset.needs = "trainer";
  return make("li", { className: "offer" }, words, button);
}

function render() {
  const verdicts = [...movements(), "rest"].map((name) => [name, verdictOn(name)]).filter(([, verdict]) => verdict);
  const poor = verdicts.filter(([, { tone }]) => tone === "warn").length;
  const stopped = state.hand?.real && !state.hand.enabled ? " Press Enable when you want the hand to follow you." : "";
  const summary = !verdicts.length ? "Try each gesture, and watch the hand."
    : poor ? `${poor} of ${verdicts.length} could be better. You can use the hand as it is, or mend them one at a time.`
    : "Nothing needs mending. Try each gesture.";
  say("coach-text", summary + stopped);
  fill($("coach-list"), verdicts, row);
}

export const openCoach = () => open("coach", { render, live: true });
$("open-coach").onclick = openCoach;
