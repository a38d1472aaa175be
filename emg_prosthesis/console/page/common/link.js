// The connection to the console node. A part of `state` is null while its topic is silent.

const SILENT_MS = 1500;
const CONNECTING_MS = 8000;
const RETRY_MS = 700;
const STOP_MS = 1500;
const REPORT_EVERY = 5;

export const state = { online: false, lost: false, since: 0, running: [] };
const waiting = new Map();
const listeners = [];
let socket = null;
let watchdog = 0;
let sent = 0;
let pinned = null;

// `listener` gets the parts that are new in each frame.
export const onFrame = (listener) => listeners.push(listener);
const tell = (news) => listeners.forEach((listener) => listener(news));

// Each request names the profile and revision that it is about, and is refused if those have changed.
// They are the ones on the screen, or those that a dialog was opened with.
const onScreen = () => (state.profile ? [state.profile.name, state.profile.revision] : null);
export const pinProfile = (wanted) => (pinned = wanted ? onScreen() : null);
export const isOtherProfile = () => Boolean(pinned && state.profile) && pinned[0] !== state.profile.name;

// Resolves to whether it succeeded. Its message comes as `state.notice`.
export function send(command, fields = {}) {
  if (!state.online) return Promise.resolve(false);
  socket.send(JSON.stringify({ command, fields, on: pinned ?? onScreen(), id: ++sent }));
  return new Promise((resolve) => waiting.set(sent, resolve));
}

function answer(id, success) {
  // The user has now either made the newest revision, or been told of it.
  if (pinned && !isOtherProfile()) pinProfile(true);
  waiting.get(id)?.(success);
  waiting.delete(id);
}

// By both ways, because either may be stuck. Resolves to whether the console answered in time.
export function stop() {
  const bySocket = send("stop");
  const byRequest = fetch("/stop", { method: "POST", keepalive: true }).then(({ status }) => status !== 403, () => false);
  return new Promise((resolve) => {
    for (const way of [bySocket, byRequest]) way.then((answered) => answered && resolve(true));
    setTimeout(() => resolve(false), STOP_MS);
  });
}

export function connect() {
  socket = new WebSocket(`${location.protocol.replace("http", "ws")}//${location.host}/ws`);
  socket.onmessage = ({ data }) => receive(JSON.parse(data));
  socket.onclose = lose;
  expect(lose, CONNECTING_MS);
}

function receive(news) {
  expect(lose, SILENT_MS);
  if (!state.online) state.since = performance.now();
  Object.assign(state, news, { online: true, lost: false });
  if (news.frame % REPORT_EVERY === 0) socket.send(JSON.stringify({ shown: news.frame }));
  tell(news);
  for (const [id, success] of news.answers ?? []) answer(id, success);
}

function expect(otherwise, milliseconds) {
  clearTimeout(watchdog);
  watchdog = setTimeout(otherwise, milliseconds);
}

function disconnect() {
  clearTimeout(watchdog);
  state.online = false;
  for (const id of waiting.keys()) answer(id, false);
  if (!socket) return;
  socket.onmessage = socket.onclose = null;
  socket.close();
}

function lose() {
  disconnect();
  state.lost = true;
  expect(connect, RETRY_MS);
  tell({});
}

// A page that nobody sees costs the robot nothing. Its jog ends, and its recording pauses.
document.addEventListener("visibilitychange", () => {
  disconnect();
  if (!document.hidden) connect();
});
