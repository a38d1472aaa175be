// Profiles: loading, copying, renaming, deleting and restoring them, and their files.

import { $, fill, make, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { listed } from "../common/names.js";
import { notify } from "../screen/notices.js";
import { askFirst, choice, closeNamed, open } from "./frame.js";

const form = $("profiles-dialog").querySelector("form");
const selected = () => new FormData(form).get("chosen");
const address = (name) => `/profile?name=${encodeURIComponent(name)}`;

function render() {
  if (!state.trainer) return;
  const { profiles, profile } = state.trainer;
  const deleted = state.learning?.deleted_profiles ?? [];
  // A profile that comes or goes must not move the tick to another.
  const ticked = profiles.includes(selected()) && $("profiles-dialog").open ? selected() : profile;
  fill($("profile-list"), profiles.map((name) => [name, name === profile]), ([name, inUse]) =>
    choice("radio", "chosen", name, make("span", {}, name, inUse ? make("small", {}, " in use") : ""), inUse));
  for (const box of $("profile-list").querySelectorAll("input")) set(box, { checked: box.value === ticked });
  const name = selected();
  for (const id of ["load-profile", "delete-profile"]) set($(id), { disabled: !name || name === profile });
  for (const id of ["export-profile", "rename-profile"]) set($(id), { disabled: !name });
  fill($("deleted-list"), deleted, (gone) =>
    make("button", { type: "button", onclick: () => send("restore_profile", { name: gone }) }, `Restore ${gone}`));
  show("deleted", deleted.length);
}

async function submit(values, { value: command }) {
  const typed = values.get("profile");
  const fields = command === "load_profile" ? { name: typed } : { name: selected() ?? state.trainer.profile, new_name: typed };
  if (!(await send(command, fields))) return;
  if (command === "load_profile") closeNamed("profiles");
  else form.elements.profile.value = "";
}

function openProfiles() {
  open("profiles", { submit, render, stays: true, live: true });
  const field = form.elements.profile;
  field.oninput = () =>
    field.setCustomValidity(state.trainer.profiles.includes(field.value.trim()) ? "That profile exists already." : "");
  field.oninput();
}

async function importFile({ target }) {
  const [file] = target.files;
  if (!file) return;
  if (file.size > state.setup.largest_import) {
    notify(`That file is too large to be a profile. The most is ${state.setup.largest_import >> 20} MB.`, false);
  } else {
    const answer = await fetch(address(file.name.replace(/\.zip$/iu, "")), { method: "POST", body: file }).catch(() => null);
    notify(answer ? await answer.text() : "The file did not reach the console. Try again.", Boolean(answer?.ok));
  }
  target.value = "";
}

$("open-profiles").onclick = openProfiles;
$("load-profile").onclick = async () => (await send("load_profile", { name: selected() })) && closeNamed("profiles");
$("delete-profile").onclick = () => send("delete_profile", { name: selected() });
$("export-profile").onclick = () => make("a", { href: address(selected()), download: "" }).click();
$("import-profile").onclick = () => $("import-file").click();
$("import-file").onchange = importFile;
$("erase-deleted").onclick = () =>
  askFirst("Erase the deleted profiles?", `The gestures, recordings and progress of ${listed(state.learning.deleted_profiles)} cannot be brought back.`, "Erase", () => send("erase_deleted"));
