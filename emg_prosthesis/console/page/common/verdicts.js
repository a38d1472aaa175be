// The trainer's verdict on each gesture, in words, with one next step.

import { state } from "./link.js";
import { spoken, titled } from "./names.js";

// `step` is "record", "signal", "calibrate" or "". Null if there is no verdict.
export function verdictOn(name) {
  const { review, signal } = state;
  const found = review?.gestures.find(({ gesture }) => gesture === name);
  if (!found) return null;
  const said = (title, advice, step = "record", tone = "warn") => ({ title, advice, step, tone });
  if (review.synthetic && signal && !signal.synthetic) {
    return said("Simulator only", "It was learned from the simulator, and not from your arm.", "calibrate");
  }
  switch (found.verdict) {
    case "good":
      return said("Learned", "", "", "good");
    case "unchecked":
      return said("Not checked", "It has not been tried on a second contraction yet.", "record", "");
    case "weak":
      return said("Too weak", "It is hard to tell from rest. Contract more firmly.");
    case "alike":
      return said(`Too like ${titled(found.other)}`,
        `Make it feel different from ${spoken(found.other)}. For example, press harder with your thumb or little finger.`);
    case "electrode":
      return said(`Move electrode ${found.electrode}`,
        `Electrode ${found.electrode} adds almost nothing. Move it onto a muscle that bulges in this gesture, then calibrate again.`, "signal");
    default:
      return said("Differs between rounds",
        name === "rest" ? "Let your hand go completely loose between the gestures." : "Make it the same way each time, with the same force.");
  }
}
