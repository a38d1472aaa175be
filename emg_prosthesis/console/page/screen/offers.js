// What the trainer offers or asks, right under the hand. Each is shown for as long as it holds.

import { $, say, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { spoken } from "../common/names.js";

export function renderOffers() {
  const learning = state.trainer && state.learning;
  show("touch-up-offer", learning?.touch_up_suggested);
  show("confirm-offer", learning?.unconfirmed);
  show("earlier-offer", learning?.earlier_profile);
  show("bearings", learning && state.bearings);
  if (!learning) return;
  say("bearings", `Keeping up: ${state.bearings}`);
  say("confirm-text", `That looked like ${spoken(learning.looked_like)}. Was it really ${spoken(learning.unconfirmed)}?`);
  say("earlier-text", `What you taught before is in the profile ${learning.earlier_profile}.`);
}

$("confirm").onclick = () => send("confirm");
$("decline").onclick = () => send("cancel");
$("load-earlier").onclick = () => send("load_profile", { name: state.learning.earlier_profile });
