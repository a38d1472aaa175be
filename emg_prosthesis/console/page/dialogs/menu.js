// All that is not needed every day: the menu, the profile's settings, and the keys and colours.

import { drawControls } from "../common/controls.js";
import { $, fill, make, remembered, say, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { choice, closeNamed, open } from "./frame.js";

function openSettings() {
  let changes = null;
  const submit = async () => (await send("choose", { settings: changes() })) && closeNamed("settings");
  open("settings", { submit, stays: true });
  // The sensitivity is on the first screen.
  changes = drawControls($("settings-controls"), state.setup.settings.profile, state.profile.choices, { sensitivity: false });
  $("settings-controls").querySelector("input, select")?.focus();
}

// A refusal comes as a notice, so the file is offered only once it is known to be one.
async function downloadSketch() {
  const board = $("board-list").querySelector(":checked").value;
  const answer = await fetch(`/sketch.zip?${new URLSearchParams({ name: state.profile.name, board })}`);
  if (!answer.ok) return;
  make("a", { href: URL.createObjectURL(await answer.blob()), download: "my_hand.zip" }).click();
  closeNamed("board");
}

function openBoard() {
  fill($("board-list"), Object.entries(state.setup.boards), ([name, title], index) => choice("radio", "board", name, title, index === 0));
  open("board", { submit: downloadSketch, stays: true });
}

function useTheme(dark) {
  document.documentElement.classList.toggle("dark", dark);
  say("theme", dark ? "Light colours" : "Dark colours");
}

$("open-menu").onclick = () => open("menu", { live: true });
$("open-settings").onclick = openSettings;
$("open-board").onclick = openBoard;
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
