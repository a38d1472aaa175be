// Notices say what has just happened. Each stays until it can have been read. None stands for a state.

import { $, set, show } from "../common/dom.js";
import { state } from "../common/link.js";
import { inWearersWords } from "../common/names.js";

const [GLANCE_MS, MS_PER_LETTER, LONGEST_MS] = [1500, 50, 10000];
// A success goes by itself after this. A refusal stays until the user does something else.
const LINGER_MS = 20000;
const MOST_WAITING = 3;
const seen = new Map();
let shown = null;
let waiting = [];
let actedAt = 0;
let trainerSaid = null;

// With `over`, the notice is urgent: it comes first, and stays until `over()` is true.
export function notify(message, success = true, over = null) {
  const notice = { text: inWearersWords(message), success, over };
  const same = [shown, ...waiting].find((other) => other?.text === notice.text);
  if (same) Object.assign(same, { success: same.success && success, since: performance.now() });
  else if (over) display(notice);
  else waiting = [...waiting, notice].slice(-MOST_WAITING);
  renderNotice();
}

function display(notice) {
  shown = notice && { ...notice, since: performance.now() };
  $("notices").classList.remove("whole");
}

export function renderNotice() {
  const age = performance.now() - (shown?.since ?? 0);
  const readingTime = Math.min(GLANCE_MS + MS_PER_LETTER * (shown?.text.length ?? 0), LONGEST_MS);
  const movedOn = shown && actedAt > shown.since;
  const isWhole = $("notices").classList.contains("whole");
  const isRead = !shown || (shown.over ? shown.over() : movedOn || (age > readingTime && !isWhole));
  const isStale = shown?.over || (shown?.success ? !isWhole && age > LINGER_MS : movedOn && age > readingTime);
  if (isRead && (waiting.length || isStale)) display(waiting.shift() ?? null);
  set($("notice"), { textContent: shown?.text ?? "" });
  $("notices").classList.toggle("bad", shown?.success === false);
  show("notices", shown);
  const open = $("notices").classList.contains("whole");
  show("notice-more", open || $("notice").scrollHeight > $("notice").clientHeight + 1);
  set($("notice-more"), { textContent: open ? "Less" : "More" });
}

// What had already happened when the page was opened is no news.
export function isNew(name, value) {
  const [before, now] = [seen.get(name), JSON.stringify(value)];
  seen.set(name, now);
  return Boolean(value) && before !== undefined && before !== now;
}

export function noticeNews() {
  const { trainer, notice, prompt } = state;
  if (isNew("asking", Boolean(prompt)) && !shown?.over) {
    waiting = [];
    display(null);
  }
  if (isNew("notice", notice)) notify(notice.message, notice.success);
  if (!trainer) return;
  // This is how the page hears of a warning at the start, and of what another program asked for.
  const isNews = trainerSaid === null ? !trainer.revision && !notice : trainer.message !== trainerSaid;
  if (isNews && trainer.message && trainer.message !== notice?.message) notify(trainer.message);
  trainerSaid = trainer.message;
}

$("notice-more").onclick = () => {
  $("notices").classList.toggle("whole");
  renderNotice();
};
// Whoever presses something else has read enough, and wants to hear what came of that.
for (const kind of ["click", "keydown", "change"]) {
  addEventListener(kind, ({ target }) => {
    if (target === $("notice-more")) return;
    actedAt = performance.now();
    waiting = waiting.filter(({ success }) => !success);
  }, true);
}
