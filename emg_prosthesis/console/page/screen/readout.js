// The decision, and why the hand does or does not follow it.

import { $, percent, say, set, show } from "../common/dom.js";
import { state } from "../common/link.js";
import { gripOf, handPoses, isShown, plain, spoken, titled } from "../common/names.js";

export function renderReadout() {
  const { decision, prompt } = state;
  const known = Boolean(decision && decision.classes.length > 1);
  const held = hindrance();
  show("readout", !prompt);
  say("gesture", known ? titled(decision.gesture) : decision ? "Not calibrated" : "No signal");
  say("why", held || (decision.action === "rest" ? "The hand holds still." : "The hand follows you."));
  $("readout").classList.toggle("moving", !held && decision.action !== "rest");
  for (const name of ["confidence", "speed"]) {
    set($(name), { value: decision?.[name] ?? 0 });
    say(`${name}-text`, percent(known ? decision[name] : null));
  }
}

// Why the hand does not do what the wearer does, or "".
function hindrance() {
  const { decision, hand, grip } = state;
  if (!decision) return "Nothing is being recognised, so the hand holds.";
  if (decision.classes.length === 1) return decision.why;
  if (hand && !hand.connected) return "The hand is not connected.";
  if (hand?.releasing) return "The hand is being released.";
  if (hand && !hand.enabled) return "The hand is stopped. Press Enable to go on.";
  if (decision.why) return `Holding. ${decision.why}`;
  const { action } = decision;
  if (action !== "rest" && !isShown(action)) return `This hand has no movement for ${spoken(action)}. Tap its row to give it a grip.`;
  const wanted = gripOf(action);
  const isGrip = wanted !== "open" && Object.keys(handPoses().get(wanted) ?? {}).some((joint) => !joint.startsWith("wrist"));
  const locked = grip && grip !== wanted && isGrip && decision.classes.map(gripOf).includes("open");
  return locked ? `Holding the ${plain(grip)} grip. Open the hand first.` : "";
}
