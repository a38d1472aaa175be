import "./common/keys.js";
import "./dialogs/profiles.js";
import "./dialogs/progress.js";
import { $, remembered, say } from "./common/dom.js";
import { connect, onFrame, send, state, stop } from "./common/link.js";
import { openCoach } from "./dialogs/coach.js";
import { askFirst, open, renderDialog } from "./dialogs/frame.js";
import { openReport } from "./dialogs/tests.js";
import { renderStage } from "./hand/stage.js";
import { renderForearm } from "./screen/forearm.js";
import { renderGestures } from "./screen/gestures.js";
import { renderGuide } from "./screen/guide.js";
import { renderPatterns } from "./screen/patterns.js";
import { renderReadout } from "./screen/readout.js";
import { renderSignals } from "./screen/signals.js";
import { isNew, notify, renderStatus } from "./screen/status.js";
import { openWizard } from "./setup/wizard.js";

const SLIDER_MS = 300;

async function stopHand() {
  const pressed = performance.now();
  // Once the page is connected again, it shows the hand's true state and its STOP works.
  if (!(await stop())) notify("The stop may not have reached the hand. Switch the hand's power off.", false, () => state.online && state.since > pressed);
}

function useTheme(dark) {
  document.documentElement.classList.toggle("dark", dark);
  say("theme", dark ? "Light colours" : "Dark colours");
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
$("open-more").onclick = () => open("more");
$("open-help").onclick = () => open("help");
// A virtual hand drops nothing, so it need not ask.
$("open-release").onclick = () => (state.hand.real
  ? askFirst("Open the hand?", "It opens slowly, and lets go of whatever it holds.", "Open it", () => send("release"))
  : send("release"));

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
    renderGuide(news);
    renderSignals(news);
    renderPatterns();
    renderGestures(news);
    renderForearm();
    if (isNew("report", state.report)) openReport();
    if (isNew("calibrated", state.calibrated)) openCoach();
    if (isNew("wizard", state.wizard.wanted)) openWizard();
    renderDialog(news);
  }
  renderStatus();
});
// The token is in a cookie by now, and should not stay on the screen.
history.replaceState(null, "", "/");
renderStatus();
isNew("wizard", false);
connect();
