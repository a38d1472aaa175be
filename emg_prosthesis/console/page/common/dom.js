// Small helpers. Everything is written as text, never as markup.

export const $ = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function drawn(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

// Writes only on change, so that a screen reader does not repeat itself.
export function set(element, properties) {
  for (const [name, value] of Object.entries(properties)) {
    if (element[name] !== value) element[name] = value;
  }
}

export const say = (id, text) => set($(id), { textContent: text });
export const show = (id, shown) => set($(id), { hidden: !shown });

// Rebuilds a list only when its items change, so that the focus stays where it is.
const contents = new WeakMap();
export function fill(element, items, build) {
  const content = JSON.stringify(items);
  if (contents.get(element) === content) return;
  contents.set(element, content);
  element.replaceChildren(...items.map(build));
}

export const percent = (share) => (share == null ? "–" : `${Math.round(100 * share)} %`);
// Undefined if there are no values.
export const quantile = (values, share) => Float64Array.from(values).sort()[Math.floor(share * values.length)];

// A browser may refuse storage, and then a choice lasts for this visit.
export function remembered(name, value) {
  try {
    if (value !== undefined) localStorage.setItem(name, value);
    return localStorage.getItem(name);
  } catch {
    return null;
  }
}
