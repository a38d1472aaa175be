// The grip that the triggers have chosen, and what became of the wearer's latest attempt at one.

import { say, show } from "../common/dom.js";
import { state } from "../common/link.js";
import { plain } from "../common/names.js";

const SHOWN_MS = 6000;
const KINDS = {
  double_pulse: "Two pulses",
  triple_pulse: "Three pulses",
  hold_open: "Holding open",
  co_contraction: "Both muscles",
};
const FLAWS = {
  "too short": "a pulse was too short",
  "too long": "a pulse was too long",
  "too weak": "a pulse was too weak",
  "another gesture": "a pulse looked like another gesture",
  "not relaxed": "relax fully before and between the pulses",
  "too few": "the next pulse did not come in time",
  "too many": "there were too many pulses",
};
let [attempts, attemptedAt] = [null, -Infinity];

export function renderTriggers() {
  const triggers = state.triggers;
  show("triggers", triggers?.in_use);
  if (!triggers) return;
  if (attempts !== null && attempts !== triggers.attempts) attemptedAt = performance.now();
  attempts = triggers.attempts;
  say("chosen-grip", triggers.wrist ? "Turning the wrist." : `Grip: ${plain(triggers.grip)}.`);
  const outcome = triggers.flaw ? `did not count: ${FLAWS[triggers.flaw] ?? triggers.flaw}` : "counted";
  const isRecent = attempts > 0 && performance.now() - attemptedAt < SHOWN_MS;
  say("attempt", isRecent ? `${KINDS[triggers.kind]} ${outcome}.` : "");
}
