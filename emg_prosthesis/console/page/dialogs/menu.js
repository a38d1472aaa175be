// All that is not needed every day: the menu, the profile's settings, and the keys and colours.

import { drawControls } from "../common/controls.js";
import { $, remembered, say, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { closeNamed, open } from "./frame.js";

function openSettings() {
  let changes = null;
  const submit = async () => (await send("choose", { settings: changes() })) && closeNamed("settings");
  open("settings", { submit, stays: true });
  // The sensitivity is on the first screen.
  changes = drawControls($("settings-controls"), state.setup.settings.profile, state.profile.choices, { sensitivity: false });
  $("settings-controls").querySelector("input, select")?.focus();
}

function useTheme(dark) {
  document.documentElement.classList.toggle("dark", dark);
  say("theme", dark ? "Light colours" : "Dark colours");
}

$("open-menu").onclick = () => open("menu", { live: true });
$("open-settings").onclick = openSettings;
$("open-help").onclick = () => open("help", { live: true });
$("realign").onclick = () => send("realign");
$("ignore").onclick = () => send("ignore");
export const renderMenu = () => show("realign", state.trainer?.ring);

const systemDark = matchMedia("(prefers-color-scheme: dark)");
systemDark.onchange = () => useTheme((remembered("dark") ?? `${systemDark.matches}`) === "true");
systemDark.onchange();
$("theme").onclick = () => {
  const dark = !document.documentElement.classList.contains("dark");
  remembered("dark", dark);
  useTheme(dark);
};
