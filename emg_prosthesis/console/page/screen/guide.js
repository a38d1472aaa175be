// The guide, which takes the place of the readout while the wearer is asked for something.

import { $, say, set, show } from "../common/dom.js";
import { state } from "../common/link.js";
import { capital, plain, sentenceFor, spoken, titled } from "../common/names.js";
import { cue } from "../common/sounds.js";
import { forgetEfforts, measuredEffort } from "./effort.js";

let asked = "";

// A prompt's words stand alone in a terminal. Here the title has named the gesture already.
function besides({ text, gesture }) {
  const name = plain(gesture);
  const said = [`Next: ${name}.`, `${capital(name)}: `, `Now: ${name}`, `Keep holding ${name}.`];
  const rest = said.reduce((left, words) => left.replace(words, ""), text).trim();
  return ["relax", "relax.", name].includes(rest.toLowerCase()) ? "" : capital(rest);
}

export function renderGuide(news) {
  const { prompt, calibration, test, trainer } = state;
  show("guide", prompt);
  const now = prompt ? `${prompt.phase} ${prompt.trial}` : "";
  if (now !== asked) {
    if (prompt && !asked) $("main").scrollTop = 0;
    if (!prompt) forgetEfforts();
    cue(prompt?.phase ?? "relax");
    asked = now;
  }
  if (!prompt) return say("guide-spoken", "");
  const { phase, gesture } = prompt;
  const titles = { ready: `Next: ${spoken(gesture)}`, hold: titled(gesture) };
  const task = calibration ?? state.touch_up ?? state.ignoring ?? test;
  const counting = prompt.seconds_left > 0;
  const learning = prompt.recording && phase === "relax" && prompt.text.endsWith("...");
  set($("guide"), { className: `panel guide ${phase in titles ? phase : ""}` });
  const title = titles[phase] ?? (learning ? "Learning" : state.ignoring ? "Go about it" : "Relax");
  const words = learning ? "You can relax. This takes a few seconds." : besides(prompt);
  say("guide-title", title);
  say("guide-sentence", prompt.recording && phase in titles ? sentenceFor(gesture) : "");
  say("guide-text", words);
  say("guide-spoken", `${title}. ${words}`);
  set($("countdown"), { textContent: counting ? `${Math.ceil(prompt.seconds_left)}` : "", className: counting ? "countdown" : "countdown spinning" });
  show("efforts", prompt.recording && !state.ignoring && !learning);
  set($("effort"), { value: (phase === "hold" && prompt.effort) || 0 });
  set($("effort-made"), { value: measuredEffort(prompt, Boolean(news.electrodes)) });
  show("progress-row", task);
  set($("progress"), { value: task?.progress ?? 0 });
  show("cancel", test || (trainer && trainer.state !== "idle"));
}
