// Which gestures the hand can show. Until its controller says, any of them.

import { state } from "./link.js";

export const isShown = (name) => !state.shown || name.split("+").some((part) => state.shown.includes(part));

// What a first calibration asks for.
export function usualGestures() {
  const shown = state.setup.built_in.filter(isShown);
  return shown.length ? shown : state.setup.built_in;
}
