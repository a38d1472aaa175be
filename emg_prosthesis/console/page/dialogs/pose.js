// Shaping a pose with sliders. Only the drawn hand moves.

import { $, make, percent, say, set, show } from "../common/dom.js";
import { send, state } from "../common/link.js";
import { capital, gripOf, handPoses, listed, movements, plain, spoken } from "../common/names.js";
import { HandView } from "../hand/hand-view.js";
import { drawnRobot } from "../hand/stage.js";
import { askFirst, closeNamed, open } from "./frame.js";

let view = null;
let angles = {};

// Each part that a motor of this hand moves, with its joints.
function parts() {
  const { digits, limits } = state.setup;
  const alone = Object.keys(limits).filter((joint) => !Object.values(digits).flat().includes(joint));
  const all = [...Object.entries(digits), ...alone.reverse().map((joint) => [joint, [joint]])];
  return all.filter(([, joints]) => joints.some((joint) => state.shown?.driven.includes(joint) ?? true));
}

function slider([part, joints]) {
  const limits = joints.map((joint) => state.setup.limits[joint]);
  const shares = joints.map((joint, at) => ((angles[joint] ?? 0) - limits[at][0]) / (limits[at][1] - limits[at][0]));
  const words = capital(plain(part));
  const moves = make("input", { type: "checkbox", defaultChecked: joints.some((joint) => joint in angles) });
  const range = make("input", { type: "range", min: 0, max: 1, step: 0.02, name: part, ariaLabel: `${words}: position` });
  range.defaultValue = shares.reduce((sum, share) => sum + share) / shares.length;
  const figure = make("span", { className: "share" });
  const showValue = () => set(figure, { textContent: moves.checked ? percent(range.valueAsNumber) : "stays" });
  const apply = () => {
    joints.forEach((joint, at) => {
      const [low, high] = limits[at];
      if (moves.checked) angles[joint] = Math.min(low + range.valueAsNumber * (high - low), high);
      else delete angles[joint];
    });
    showValue();
    view?.show({ ...angles }, null);
  };
  moves.onchange = apply;
  range.oninput = () => {
    moves.checked = true;
    apply();
  };
  showValue();
  return make("div", { className: "slider" }, make("label", {}, moves, words), range, figure);
}

// The pose that a typed name means, if there is one already.
const existing = (typed) => [...handPoses().keys()].find((name) => name.replaceAll("_", " ") === typed.trim().toLowerCase().replace(/[\s_-]+/gu, " "));
const usersOf = (pose) => movements().filter((name) => gripOf(name) === pose).map(spoken);

// `saved` is called once the pose has been stored or removed.
export function openPose(gesture, grip, saved) {
  angles = { ...handPoses().get(grip) };
  say("pose-title", `The grip of ${spoken(gesture)}`);
  $("pose-sliders").replaceChildren(...parts().map(slider));
  $("pose-name").defaultValue = grip.replaceAll("_", " ");
  const store = async (pose) => {
    if (!(await send("set_pose", pose))) return;
    closeNamed("pose");
    saved();
  };
  const changeOf = (pose) => (usersOf(pose).length ? `This changes what the hand does for ${listed(usersOf(pose))}. ` : "");
  show("pose-remove", state.profile?.choices.poses.some(({ name }) => name === grip));
  $("pose-remove").onclick = () =>
    askFirst(`Remove your version of ${plain(grip)}?`, `${changeOf(grip)}Undo brings it back.`, "Remove it", () => store({ name: grip }));
  const submit = (values) => {
    const old = existing(values.get("name"));
    const pose = { name: old ?? values.get("name"), joint_names: Object.keys(angles), angles: Object.values(angles), gesture };
    if (!old) return store(pose);
    askFirst(`Replace the pose ${plain(old)}?`, `${changeOf(old)}To keep both, go back and type a new name.`, "Replace it", () => store(pose));
  };
  const render = () => {
    if (!view && drawnRobot()) view = new HandView($("pose-hand"), drawnRobot());
    view?.show({ ...angles }, null);
    $("pose-save").disabled = !Object.keys(angles).length;
  };
  open("pose", { submit, render, stays: true, over: true });
}
