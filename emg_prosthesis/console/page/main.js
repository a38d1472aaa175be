import "./keys.js";
import { $, remembered, say } from "./dom.js";
import { renderGestures } from "./gestures.js";
import { connect, onFrame, send, state, stop } from "./link.js";
import { renderReadout } from "./readout.js";
import { renderSignals } from "./signals.js";
import { renderStage } from "./stage.js";
import { notify, renderStatus } from "./status.js";

const SLIDER_MS = 300;

async function stopHand() {
  if (!(await stop())) notify("The stop may not have reached the hand. Switch the hand's power off.", false);
}

function useTheme(dark) {
  document.documentElement.classList.toggle("dark", dark);
  say("theme", dark ? "Light" : "Dark");
}

// On the way down, so that a finger which slips off the button has still stopped the hand.
$("stop").onpointerdown = stopHand;
$("stop").onclick = ({ detail }) => detail === 0 && stopHand();
$("enable").onclick = () => send("enable");
$("undo").onclick = () => send("undo");
$("cancel").onclick = () => send("cancel");
$("realign").onclick = () => send("realign");
$("touch-up").onclick = $("touch-up-now").onclick = () => send("touch_up");
$("confirm").onclick = () => send("confirm");
$("ignore").onclick = () => send("ignore");
$("keep-up").onchange = ({ target }) => send("keep_up", { data: target.checked });
$("standby").onclick = () => send("standby", { data: !state.standby });

// Each setting is saved and takes a step of undo, so a run of key presses counts once.
let sliding = 0;
$("sensitivity").onchange = ({ target: { valueAsNumber: level } }) => {
  clearTimeout(sliding);
  sliding = setTimeout(() => send("set_sensitivity", { level }), SLIDER_MS);
};

const systemDark = matchMedia("(prefers-color-scheme: dark)");
systemDark.onchange = () => useTheme((remembered("dark") ?? `${systemDark.matches}`) === "true");
systemDark.onchange();
$("theme").onclick = () => {
  const dark = !document.documentElement.classList.contains("dark");
  remembered("dark", dark);
  useTheme(dark);
};

onFrame((news) => {
  if (state.online) {
    renderStage();
    renderReadout();
    renderSignals(news);
    renderGestures(news);
  }
  renderStatus();
});
// The token is in a cookie by now, and should not stay on the screen.
history.replaceState(null, "", "/");
renderStatus();
connect();
