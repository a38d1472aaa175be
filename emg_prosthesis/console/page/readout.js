// The decision and its rules, and the guide that takes their place while something is asked.

import { $, fill, make, percent, say, set, show, spoken, titled } from "./dom.js";
import { state } from "./link.js";
import { isShown } from "./repertoire.js";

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
  renderRules();
  renderGuide();
}

// Why the hand does not do what the wearer does, or "".
function hindrance() {
  const { decision, hand, grip, setup } = state;
  if (!decision) return "Nothing is being recognised, so the hand holds.";
  if (decision.classes.length === 1) return decision.why;
  if (hand && !hand.connected) return "The hand is not connected.";
  if (hand?.releasing) return "The hand is being released.";
  if (hand && !hand.enabled) return "The hand is stopped. Press Enable to go on.";
  if (decision.why) return `Holding. ${decision.why}`;
  const { action } = decision;
  if (action !== "rest" && !isShown(action)) return `This hand has no movement for ${spoken(action)}.`;
  const pose = Object.hasOwn(setup.poses, action) ? setup.poses[action] : {};
  const isGrip = action !== "open" && Object.keys(pose).some((joint) => !joint.startsWith("wrist"));
  const locked = grip && grip !== action && isGrip && decision.classes.includes("open");
  return locked ? `Holding the ${spoken(grip)} grip. Open the hand first.` : "";
}

function renderRules() {
  const { decision, trainer } = state;
  const firing = decision?.rules ?? [];
  const rules = firing.map(([index]) => [index, trainer?.rule_gestures[index], trainer?.rules[index]]);
  fill($("rule-list"), rules, ([index, gesture, text = ""]) =>
    make("li", { title: text },
      make("span", {}, `Rule ${index + 1}`, gesture ? `: ${spoken(gesture)}` : ""),
      make("progress", { ariaHidden: "true" }), make("span", { className: "share" }), make("small", {}, text)));
  firing.forEach(([, share], row) => {
    const [, bar, figure] = $("rule-list").children[row].children;
    set(bar, { value: share });
    set(figure, { textContent: percent(share) });
  });
  show("no-rules", !firing.length);
}

// A prompt's words stand alone in a terminal. Here the title has said some of them already.
function besides(title, text) {
  const rest = text.startsWith(`${title}: `) ? text.slice(title.length + 2) : text.replace(`${title}.`, "");
  return rest === title || rest.toLowerCase() === `now: ${title.toLowerCase()}` ? "" : titled(rest.trim());
}

function renderGuide() {
  const { prompt, calibration, test, trainer } = state;
  show("guide", prompt);
  say("guide-spoken", prompt?.text ?? "");
  if (!prompt) return;
  const { phase, gesture } = prompt;
  const titles = { ready: `Next: ${spoken(gesture)}`, hold: titled(gesture) };
  const task = calibration ?? state.touch_up ?? state.ignoring ?? test;
  set($("guide"), { className: `panel guide ${phase in titles ? phase : ""}` });
  const title = titles[phase] ?? (state.ignoring && prompt.seconds_left > 0 ? "Go about it" : "Relax");
  say("guide-title", title);
  say("guide-text", besides(title, prompt.text));
  say("countdown", prompt.seconds_left > 0 ? `${Math.ceil(prompt.seconds_left)}` : "…");
  show("effort-row", prompt.recording && !state.ignoring);
  set($("effort"), { value: (phase === "hold" && prompt.effort) || 0 });
  show("progress-row", task);
  set($("progress"), { value: task?.progress ?? 0 });
  show("cancel", test || trainer?.state === "calibrating");
}
