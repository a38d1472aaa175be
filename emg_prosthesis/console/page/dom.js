// Small helpers. Everything is written as text, never as markup.

export const $ = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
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

export const spoken = (name) => name.replaceAll("_", " ").replace(/(?<=[^+]) *\+ *(?=[^+])/gu, " with ");
export const titled = (name) => spoken(name).replace(/^./u, (first) => first.toUpperCase());
export const percent = (share) => (share == null ? "–" : `${Math.round(100 * share)} %`);

// A browser may refuse storage, and then a choice lasts for this visit.
export function remembered(name, value) {
  try {
    if (value !== undefined) localStorage.setItem(name, value);
    return localStorage.getItem(name);
  } catch {
    return null;
  }
}
