// The step that finds the sensor and the hand. A tap on one connects it and saves it.

import { $, fill, make, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { capital } from "../common/names.js";
import { askFirst, choice } from "../dialogs/frame.js";

function renderChoices(kind, rows) {
  const list = $(`${kind}-choices`);
  fill(list, rows.map(({ chosen, ...row }) => row), ({ name, port, board, description, absent }) => {
    const label = choice("radio", kind, name, make("span", {}, capital(description), " ",
      make("small", {}, port), absent ? make("small", { className: "warn" }, " Not plugged in") : ""));
    label.firstChild.onchange = () => send(`use_${kind}`, { name, port, ...(board && { board }) });
    return label;
  });
  if (!state.running.includes(`use_${kind}`)) rows.forEach(({ chosen }, at) => set(list.children[at].firstChild, { checked: chosen }));
  show(`no-${kind}-node`, !rows.length);
}

function render({ sensors, hands, problems, searched, saved }) {
  renderChoices("sensor", sensors);
  renderChoices("hand", hands);
  // Once there are results, they need the room.
  show("search-advice", !searched);
  $("search").classList.toggle("primary", !searched);
  set($("search"), { textContent: searched ? "Search again" : "Search" });
  fill($("search-problems"), problems, (text) => make("p", {}, text));
  show("search-problems", problems.length);
  fill($("other-source"), ["", ...state.setup.sources], (value) => make("option", { value }, value || "Find out what it is"));
  show("other-board-row", $("other-source").value === "brainflow");
  show("forget-setup", saved);
  for (const id of ["search", "search-there"]) set($(id), { ariaBusy: `${isSearching()}` });
}

const isSearching = () => state.running.includes("find_devices");
export const devices = { title: "Find the sensor and the hand", render };

async function search(command, fields) {
  if (isSearching() || !(await send(command, fields))) return;
  $("wizard-dialog").scrollTop = 0;
  if (!$("search-problems").hidden) $("search-problems").scrollIntoView({ block: "nearest" });
}

$("search").onclick = () => search("find_devices");
$("search-there").onclick = () => {
  const [name, port, board] = ["other-source", "other-port", "other-board"].map((id) => $(id).value.trim());
  if (name) search("use_sensor", { name, port, board: name === "brainflow" ? board : "" });
  else search("find_devices", { port });
};
$("forget-setup").onclick = () => askFirst("Forget the saved set-up?",
  "The choice of sensor, electrodes and hand is lost. Profiles and the servos' ends are kept.", "Forget it", () => send("forget_setup"));
