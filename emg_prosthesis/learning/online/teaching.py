"""Teaching: "what I am doing now is X", until the model has learned it."""

from collections import Counter, deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST, spoken
from emg_prosthesis.learning.effort import ACTIVE, RestLevel
from emg_prosthesis.learning.examples import Examples, healthy, join_examples
from emg_prosthesis.learning.model import Model, Review
from emg_prosthesis.learning.online.session import HeldBack, Outcome, Session, Steps
from emg_prosthesis.learning.review import rms_error
from emg_prosthesis.recordings.guided.prompts import HOLD, Prompt
from emg_prosthesis.signal.extractor import Extractor, Frames

LEARNED_ERROR = 0.1
DEFAULT_SECONDS, MAX_SECONDS = 5.0, 120.0
_SCORED_WINDOWS = 40  # a second of them
_UPDATE_WINDOWS = 8
_FIRST_UPDATE_WINDOWS = 2
# Of each gesture. Windows overlap, so a third of them do nearly as well in a third of the time.
_PREVIEW_WINDOWS = 200
# The lesson's share of its gesture: when the model knew it already, and when it was wrong.
_SHARE_KNOWN, _SHARE_WRONG = 0.3, 0.9
# The model surely knows a window as another gesture if it scores this, within this many times the
# usual distance. A lesson with this share of such windows contradicts it.
_SURE_SCORE, _SURE_DISTANCE, _CONTRADICTING = 0.7, 3.0, 0.5
# A lesson is kept only if this share of its last, unseen windows was recognised.
_RECOGNISED = 0.75
# It is held back if it would cost another gesture this share of its own examples.
_MOST_DAMAGE = 0.2


def teach(session: Session, model: Model, gesture: str, seconds: float) -> Steps[Outcome]:
    lesson = _Lesson(model, gesture)
    session.trial += 1
    text = "Keep resting." if gesture == REST else f"Keep holding {spoken(gesture)}."
    prompt = Prompt(HOLD, gesture, text=text, teaching=True, trial=session.trial)
    session.prompt = replace(prompt, seconds_left=seconds)
    extractor, heard = Extractor(model.recipe), 0.0
    for chunk in session.history:
        model.recipe.check_signal(chunk.rate, chunk.samples.shape[1], "the source")
        deque(extractor.push(chunk.samples, chunk.first_sample), maxlen=0)
    update: Future[None] | None = None
    while heard < seconds and not lesson.learned:
        chunk = yield from session.next_chunk()
        model.recipe.check_signal(chunk.rate, chunk.samples.shape[1], "the source")
        heard += len(chunk.samples) / chunk.rate
        session.prompt = replace(prompt, seconds_left=max(seconds - heard, 0.0))
        for frames in extractor.push(chunk.samples, chunk.first_sample):
            lesson.hear(frames)
        if update is not None and update.done():
            update = update.result()
        if update is None and lesson.wants_update():
            update = session.background.submit(lesson.update, lesson.snapshot(), session.preview)
    session.prompt = Prompt()
    if lesson.count < max(_SCORED_WINDOWS // 2, lesson.heard // 3):
        wanted = "good signal" if gesture == REST else "contraction"
        advice = f"Hold {gesture} while you teach it, and check the electrodes."
        return Outcome(False, f"Too little {wanted} was seen, so nothing changed. {advice}")
    return (yield from session.compute(lesson.conclude))


def with_lesson(model: Model, lesson: Examples, share: float, quick: bool = False) -> Model:
    """The model after one more contraction, which makes up `share` of its gesture's weight."""
    examples = model.kept_examples("taught")
    own = examples.gesture == lesson.gesture[0]
    weight = examples.weight.copy()
    weight[own] *= (1 - share) / weight[own].sum() if own.any() else 1
    lesson = replace(lesson, weight=lesson.weight * np.float32(share / lesson.weight.sum()))
    examples = join_examples([replace(examples, weight=weight), lesson])
    examples = examples.bounded(_PREVIEW_WINDOWS) if quick else examples
    return model.with_memory(ignored=None if quick else model.memory.ignored).refitted(
        examples, quick=quick
    )


class _Lesson:
    def __init__(self, model: Model, gesture: str) -> None:
        self._before, self._gesture = model, gesture
        examples = model.kept_examples("taught")
        resting = examples.levels[examples.gesture == REST]
        self._rest = RestLevel.of(resting) if len(resting) and gesture != REST else None
        self._least_activity = ACTIVE
        if self._rest is not None:  # what is left of the last movement is no contraction either
            activity = self._rest.activity(examples.levels)
            usual = [np.median(activity[examples.gesture == name]) for name in model.gestures[1:]]
            twitch = np.percentile(self._rest.activity(resting), 97)
            self._least_activity = max(
                ACTIVE, float(np.clip(twitch, min(usual) / 4, min(usual) / 2))
            )
        self._parts: list[Examples] = []
        #: Windows that were heard, and those of them that show the gesture.
        self.heard = self.count = self._learned_count = self._wrong = self._newest = 0
        #: Each model so far, with the last sample that it learned from.
        self._models: deque[tuple[float, Model]] = deque([(-np.inf, model)], maxlen=8)
        self._scores: deque[Array] = deque(maxlen=_SCORED_WINDOWS)
        self._gestures = tuple(dict.fromkeys((*model.gestures, gesture)))
        self._surely: Counter[str] = Counter()
        self._previewed = False

    @property
    def contradicted(self) -> str:
        """The gesture that the model is sure the wearer is making instead, or ""."""
        sure = self._surely.total() >= max(_CONTRADICTING * self.count, 1)
        return self._surely.most_common(1)[0][0] if sure else ""

    @property
    def error(self) -> float:
        if not self._scores:
            return float("nan")
        return rms_error(np.array(self._scores), self._gestures.index(self._gesture))

    @property
    def learned(self) -> bool:
        return len(self._scores) == _SCORED_WINDOWS and self.error <= LEARNED_ERROR

    def hear(self, frames: Frames) -> None:
        self.heard += len(frames)
        frames = healthy(frames, self._before.recipe)
        if self._rest is not None:
            levels = np.minimum(frames.levels, 2 * frames.recent_levels)
            frames = frames[self._rest.activity(levels) > self._least_activity]
        if not len(frames):
            return
        self._parts.append(Examples.of(frames, self._gesture))
        self.count, self._newest = self.count + len(frames), int(frames.sample[-1])
        self._compare(frames)
        # Windows overlap, so only a model from before a window's first sample has not seen it.
        first = frames.sample[0] - self._before.recipe.window
        judge = next((m for last, m in list(self._models)[::-1] if last <= first), self._before)
        scores = np.zeros((len(frames), len(self._gestures)))
        columns = [self._gestures.index(name) for name in judge.gestures]
        scores[:, columns] = judge.recognizer.recognise(frames.values)[0]
        self._scores.extend(scores)

    def _compare(self, frames: Frames) -> None:
        """With what the model knew before the lesson."""
        before = self._before
        assert before.thresholds is not None
        scores = before.recognizer.recognise(frames.values)[0]
        choices = scores.argmax(axis=1)
        names = np.array(before.gestures)[choices]
        familiar = before.thresholds.distances(frames.values, choices) <= _SURE_DISTANCE
        wrong = names != self._gesture
        self._wrong += int(wrong.sum())
        self._surely.update(names[wrong & familiar & (scores.max(axis=1) >= _SURE_SCORE)].tolist())

    def wants_update(self) -> bool:
        """A few more windows change much at first, and little once there are many."""
        needed = max(_UPDATE_WINDOWS, self._learned_count // 2)
        needed = needed if self._learned_count else _FIRST_UPDATE_WINDOWS
        return self.count - self._learned_count >= needed

    def snapshot(self) -> tuple[Examples, float, int]:
        """What has been heard, its share of the gesture, and its last sample."""
        self._learned_count = self.count
        joined = join_examples(self._parts)
        self._parts = [replace(joined, contraction=np.zeros_like(joined.contraction)).bounded()]
        share = _SHARE_KNOWN + (_SHARE_WRONG - _SHARE_KNOWN) * self._wrong / self.count
        return self._parts[0], share, self._newest

    def update(
        self, snapshot: tuple[Examples, float, int], preview: Callable[[Model], None]
    ) -> None:
        examples, share, newest = snapshot
        model = with_lesson(self._before, examples, share, quick=True)
        self._models.append((newest, model))
        if not self.contradicted:
            preview(model.light())
        elif self._previewed:
            preview(self._before)
        self._previewed = not self.contradicted

    def conclude(self) -> Outcome:
        gesture, error, before = self._gesture, self.error, self._before
        model = with_lesson(before, *self.snapshot()[:2])
        errors = tuple({**dict(before.memory.review.errors), gesture: error}.items())
        alike = tuple(
            pair for pair in before.memory.review.alike if gesture not in pair or not self.learned
        )
        model = model.with_memory(review=Review(errors, alike))
        words, scores = spoken(gesture), np.array(self._scores)
        recognised = np.mean(scores.argmax(axis=1) == self._gestures.index(gesture))
        if rival := self.contradicted:
            why = f"That looked like {spoken(rival)}, not {words}"
        elif recognised < _RECOGNISED:
            means = dict(zip(self._gestures, scores.mean(axis=0), strict=True))
            rival = max((name for name in means if name != gesture), key=means.__getitem__)
            message = (
                f"{words.capitalize()} is confused with {spoken(rival)}, so nothing changed. "
                "Make the two more distinct, and teach it again."
            )
            return Outcome(False, message, rms_error=error, confused_with=rival)
        elif rival := self._damaged(model):
            why = f"Learning that as {words} would spoil {spoken(rival)}"
        elif self.learned:
            return Outcome(
                True, f"Learned {words}: its RMS error is {error:.2f}.", model, None, error
            )
        else:
            doubt = "too brief to check" if error <= LEARNED_ERROR else "not yet clear"
            message = f"{words.capitalize()} is recognised, but {doubt}. Teach it once more."
            return Outcome(False, message, model, None, error)
        message = f"{why}, so nothing changed. If it really was {words}, confirm the lesson."
        return Outcome(False, message, None, None, error, rival, HeldBack(gesture, rival, model))

    def _damaged(self, model: Model) -> str:
        """The gesture that this model recognises much worse than the old one did, or ""."""
        examples = self._before.kept_examples("taught")
        before, after = self._before.recall(examples), model.recall(examples)
        losses = {name: before[name] - after[name] for name in before if name != self._gesture}
        worst = max(losses, key=losses.__getitem__)
        return worst if losses[worst] > _MOST_DAMAGE else ""
