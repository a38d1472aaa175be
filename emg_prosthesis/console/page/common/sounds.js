// Short tones, so that a wearer can follow the prompts while looking at their arm.

import { remembered } from "./dom.js";

const TONES = { ready: [440], hold: [660, 880], relax: [330] };
const NOTE_SECONDS = 0.12;
const switches = document.querySelectorAll(".sound");
let context = null;
let muted = remembered("muted") === "true";

export function cue(phase) {
  if (muted || context?.state !== "running") return;
  TONES[phase]?.forEach((frequency, index) => {
    const start = context.currentTime + index * NOTE_SECONDS;
    const [tone, volume] = [new OscillatorNode(context, { frequency }), new GainNode(context)];
    volume.gain.setValueAtTime(0.2, start);
    volume.gain.linearRampToValueAtTime(0, start + NOTE_SECONDS);
    tone.connect(volume).connect(context.destination);
    tone.start(start);
    tone.stop(start + NOTE_SECONDS);
  });
}

function showChoice() {
  for (const button of switches) button.textContent = muted ? "Sound is off" : "Sound is on";
}

for (const button of switches) {
  button.onclick = () => {
    muted = !muted;
    remembered("muted", muted);
    showChoice();
    cue("ready");
  };
}
showChoice();
// A browser plays nothing until the user has pressed something, and a phone that locks suspends the sound.
const resume = () => context?.state !== "running" && context?.resume().catch(() => {});
for (const kind of ["click", "keydown"]) {
  addEventListener(kind, () => {
    context ??= new AudioContext();
    resume();
  }, true);
}
document.addEventListener("visibilitychange", () => document.hidden || resume());
