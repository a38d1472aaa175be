import "./common/keys.js";
import "./dialogs/profiles.js";
import "./dialogs/progress.js";
import { $ } from "./common/dom.js";
import { connect, onFrame, send, state, stop } from "./common/link.js";
import { openCoach } from "./dialogs/coach.js";
import { askFirst, renderDialog } from "./dialogs/frame.js";
import { renderMenu } from "./dialogs/menu.js";
import { openReport } from "./dialogs/tests.js";
import { renderStage } from "./hand/stage.js";
import { renderForearm } from "./screen/forearm.js";
import { renderGestures } from "./screen/gestures.js";
import { renderGuide } from "./screen/guide.js";
import { isNew, notify } from "./screen/notices.js";
import { renderOffers } from "./screen/offers.js";
import { renderPatterns } from "./screen/patterns.js";
import { renderReadout } from "./screen/readout.js";
import { renderSignals } from "./screen/signals.js";
import { renderSites } from "./screen/sites.js";
import { renderStatus } from "./screen/status.js";
import { renderTriggers } from "./screen/triggers.js";
import { followSetup } from "./setup/wizard.js";

const SLIDER_MS = 300;

async function stopHand() {
  const pressed = performance.now();
  // Once the page is connected again, it shows the hand's true state and its STOP works.
  const isKnown = () => state.online && (state.since > pressed || state.hand?.enabled === false);
  if (!(await stop())) notify("The stop may not have reached the hand. Switch the hand's power off.", false, isKnown);
}

// On the way down, so that a finger which slips off the button has still stopped the hand.
$("stop").onpointerdown = stopHand;
$("stop").onclick = ({ detail }) => detail === 0 && stopHand();
$("enable").onclick = () => send("enable");
$("undo").onclick = () => send("undo");
$("cancel").onclick = () => send("cancel");
$("standby").onclick = () => send("standby", { data: !state.standby });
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

onFrame((news) => {
  if (state.online) {
    renderStage();
    renderReadout();
    renderGuide(news);
    renderOffers();
    renderSignals(news);
    renderPatterns();
    renderSites();
    renderTriggers();
    renderGestures(news);
    renderForearm();
    renderMenu();
    followSetup();
    if (isNew("report", state.report)) openReport(state.report);
    if (isNew("calibrated", state.calibrated)) openCoach();
    renderDialog(news);
  }
  renderStatus();
});
// The token is in a cookie by now, and should not stay on the screen.
history.replaceState(null, "", "/");
renderStatus();
connect();
