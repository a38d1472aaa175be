// Keeps a phone's screen on while the wearer follows prompts and touches nothing.

import { $, make } from "./dom.js";

let wanted = false;
let lock = null;

// A page on plain HTTP gets no wake lock. A playing video keeps most phones awake too.
function playVideo() {
  const canvas = make("canvas", { width: 2, height: 2 });
  const video = $("awake");
  Object.assign(video, { srcObject: canvas.captureStream(), hidden: false, muted: true });
  const timer = setInterval(() => canvas.getContext("2d").fillRect(0, 0, 2, 2), 500);
  video.play().catch(() => {});
  return {
    release() {
      clearInterval(timer);
      Object.assign(video, { srcObject: null, hidden: true });
    },
  };
}

export function keepAwake(now) {
  if (now === wanted) return;
  wanted = now;
  lock?.then((held) => held.release());
  lock = wanted ? (navigator.wakeLock?.request("screen") ?? Promise.reject()).catch(playVideo) : null;
}

// The browser lets go of the lock while the page is hidden, so the next frame asks anew.
document.addEventListener("visibilitychange", () => keepAwake(false));
