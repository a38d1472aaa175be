// Draws the wearer's settings from their table. There is one drawing here for each kind of control.

import { make, percent, set } from "./dom.js";
import { state } from "./link.js";
import { capital, handPoses, plain } from "./names.js";

const titleOf = ({ title, hint }) => make("span", {}, title, ...(hint ? [" ", make("small", {}, hint)] : []));

// Each returns its element, and a function that reads its value.
const KINDS = {
  switch(control, value, name) {
    const box = make("input", { type: "checkbox", name, defaultChecked: value });
    return [make("label", { className: "choice" }, box, titleOf(control)), () => box.checked];
  },

  words(control, value, name) {
    const field = make("input", { type: "text", name, defaultValue: value, autocomplete: "off", placeholder: control.placeholder ?? "" });
    return [make("label", { className: "field" }, titleOf(control), field), () => field.value.trim()];
  },

  slider(control, value, name) {
    const { title, low: min, high: max, step, unit, optional } = control;
    const range = make("input", { type: "range", name, min, max, step, defaultValue: value ?? control.otherwise ?? min, ariaLabel: title });
    const figure = make("span");
    const row = make("div", { className: "slider" }, titleOf(control), range, figure);
    const own = make("input", { type: "checkbox", defaultChecked: value !== null });
    let moved = false;
    const render = () => {
      set(figure, { textContent: unit === "%" ? percent(range.valueAsNumber) : `${range.valueAsNumber} ${unit}` });
      row.hidden = !own.checked;
    };
    range.oninput = own.onchange = () => {
      moved = true;
      render();
    };
    render();
    const element = optional ? make("div", { className: "stack" }, make("label", { className: "choice" }, own, optional), row) : row;
    // A value between two steps stays as it is until the slider is moved.
    return [element, () => (!moved ? value : own.checked ? range.valueAsNumber : null)];
  },

  pick(control, value, name) {
    const options = new Map(Object.entries(control.options));
    for (const grip of control.grips ? handPoses().keys() : []) {
      if (!options.has(grip)) options.set(grip, capital(plain(grip)));
    }
    if (!options.has(value)) options.set(value, `${capital(plain(value))} (moves nothing)`);
    const list = make("select", { name }, ...[...options].map(([key, words]) => make("option", { value: key, defaultSelected: key === value }, words)));
    return [make("label", { className: "field" }, titleOf(control), list), () => list.value];
  },

  several(control, values, name) {
    const { each, fewest, most } = control;
    const group = make("fieldset", { className: "stack" });
    let readers = [];
    const read = () => readers.map((reader) => reader());
    const first = () => each.low ?? Object.keys(each.options ?? {})[0] ?? (each.grips ? [...handPoses().keys()][0] : "");
    const button = (words, next, properties = {}) => make("button", { type: "button", onclick: () => render(next(), true), ...properties }, words);
    function render(items, focus) {
      const drawn = items.map((item, at) => KINDS[each.kind]({ ...each, title: `${each.title} ${at + 1}` }, item, name));
      readers = drawn.map(([, reader]) => reader);
      const rows = drawn.map(([element], at) => (items.length <= fewest ? element : make("div", { className: "beside" }, element,
        button("Remove", () => read().filter((_, other) => other !== at), { ariaLabel: `Remove ${each.title} ${at + 1}` }))));
      group.replaceChildren(make("legend", {}, titleOf(control)), ...rows, ...(items.length < most ? [button("Add one", () => [...read(), first()])] : []));
      if (focus) [...group.querySelectorAll("button, select, input")].at(-1)?.focus();
    }
    render(values);
    return [group, read];
  },
};

function applies({ presets, not_for: others }) {
  const { preset } = state.profile ?? {};
  return (!presets.length || presets.includes(preset)) && !others.includes(preset);
}

// `extras` adds to the rows of `table` by their names, and false leaves one out.
// Returns a function that gives only the values that the user has changed.
export function drawControls(element, table, values, extras = {}) {
  const rows = Object.entries(table).filter(([name, control]) => extras[name] !== false && applies(control));
  const drawn = rows.map(([name, control]) => [name, ...KINDS[control.kind]({ ...control, ...extras[name] }, values[name], name)]);
  element.replaceChildren(...drawn.map(([name, own]) => (extras[name]?.beside ? make("div", { className: "beside" }, own, extras[name].beside) : own)));
  const isChanged = ([name, value]) => JSON.stringify(value) !== JSON.stringify(values[name]);
  return () => Object.fromEntries(drawn.map(([name, , read]) => [name, read()]).filter(isChanged));
}
