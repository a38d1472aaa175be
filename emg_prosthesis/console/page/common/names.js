// What gestures are called, what the wearer has set for each, and which the hand can show.

import { state } from "./link.js";

const SENTENCES = new Map(Object.entries({
  rest: "Let your hand go loose.",
  open: "Spread your fingers wide.",
  close: "Make a fist.",
  wrist_flexion: "Bend your wrist toward the palm, with loose fingers.",
  wrist_extension: "Bend your wrist back, with loose fingers.",
  pronation: "Turn your palm down.",
  supination: "Turn your palm up.",
  pinch: "Press the tips of your thumb and index finger together.",
  thumb_flexion: "Bend your thumb into your palm.",
  tripod: "Press your thumb against two fingertips, as on a pen.",
  key: "Press your thumb on the side of your index finger, as on a key.",
  spherical: "Curl all your fingers as if around a ball.",
  cylindrical: "Wrap your fingers as if around a bottle.",
  hook: "Curl your fingers as if carrying a bag.",
  palmar: "Press your straight fingers against your thumb, as on a book.",
  point: "Point with your index finger, and curl the others.",
  thumb_up: "Make a fist with your thumb up.",
}));

export const capital = (text) => text.replace(/^./u, (first) => first.toUpperCase());
export const isPair = (name) => /[^+]\+[^+]/u.test(name);
export const partsOf = (name) => (isPair(name) ? name.split("+") : [name]);
export const plain = (name) => partsOf(name).join(" with ").replaceAll("_", " ");

export const listed = (names) => new Intl.ListFormat("en").format(names);

export const settingsOf = (gesture) =>
  state.profile?.choices.gestures.find((own) => own.gesture === gesture) ??
  Object.fromEntries(Object.entries(state.setup.settings.gesture).map(([name, control]) => [name, control.default]));

// The name that the wearer knows it by.
export const spoken = (name) =>
  settingsOf(name).label || partsOf(name).map((part) => settingsOf(part).label || plain(part)).join(" with ");
export const titled = (name) => capital(spoken(name));

// A node's message may name a gesture as the topics do, such as close+wrist_flexion.
export const inWearersWords = (text) =>
  text.replace(/[\p{L}\d]+(?:[_+][\p{L}\d]+)+/gu, (word) => (isGesture(word) ? spoken(word) : word));
const isGesture = (name) => partsOf(name).every((part) => SENTENCES.has(part) || state.trainer?.gestures.includes(part));

export const sentenceFor = (name) =>
  partsOf(name).map((part) => SENTENCES.get(part) ?? `Make your movement for ${spoken(part)}.`).join(" ");

export const gripOf = (name) => settingsOf(name).grip || name;
// Until the hand's controller says, the built-in ones.
export const handPoses = () => new Map(Object.entries(state.shown?.poses ?? state.setup.poses));
export const isShown = (name) =>
  !state.shown || [name, ...partsOf(name)].some((part) => Object.hasOwn(state.shown.poses, gripOf(part)));

// What a first calibration asks for.
export function usualGestures() {
  const shown = state.setup.built_in.filter(isShown);
  return shown.length ? shown : state.setup.built_in;
}

export function movements() {
  const known = state.trainer?.gestures ?? state.decision?.classes ?? [];
  return (known.length > 1 ? known : usualGestures()).filter((name) => name !== "rest");
}
