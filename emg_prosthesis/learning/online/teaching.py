"""Teaching: "what I am doing now is X", until the model has learned it."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from datetime import date

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST, spoken
from emg_prosthesis.learning.checking import doubt_of, spoiled_gesture
from emg_prosthesis.learning.effort import ACTIVE, RestLevel
from emg_prosthesis.learning.examples import Examples, healthy, join_examples
from emg_prosthesis.learning.model import Model, Review
from emg_prosthesis.learning.online.session import HeldBack, Outcome, Session, Steps
from emg_prosthesis.learning.review import rms_error
from emg_prosthesis.recordings.guided.prompter import Chunk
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
# A lesson is kept only if this share of its last, unseen windows was recognised.
_RECOGNISED = 0.75


def teach(session: Session, model: Model, gesture: str, seconds: float) -> Steps[Outcome]:
    lesson = _Lesson(model, gesture)
    session.trial += 1
    text = "Keep resting." if gesture == REST else f"Keep holding {spoken(gesture)}."
    prompt = Prompt(HOLD, gesture, text=text, teaching=True, trial=session.trial)
    extractor, update = Extractor(model.recipe), Future[None]()
    update.set_result(None)

    def frames_of(chunk: Chunk) -> list[Frames]:
        model.recipe.check_signal(chunk.rate, chunk.samples.shape[1], "the source")
        return list(extractor.push(chunk.samples, chunk.first_sample))

    def hear(chunk: Chunk) -> bool:
        nonlocal update
        for frames in frames_of(chunk):
            lesson.hear(frames)
        if update.done():
            update.result()  # so that its error is not lost
            if lesson.wants_update():
                update = session.background.submit(
                    lesson.update, lesson.snapshot(), session.preview
                )
        return lesson.learned

    for chunk in session.history:
        frames_of(chunk)
    yield from session.ask(lambda done: prompt, seconds, hear)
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
        self._previewed = False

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
        self._parts.append(Examples.of(frames, self._gesture, f"a lesson of {date.today()}"))
        self.count, self._newest = self.count + len(frames), int(frames.sample[-1])
        choices = self._before.recognizer.recognise(frames.values)[0].argmax(axis=1)
        self._wrong += int(np.sum(np.array(self._before.gestures)[choices] != self._gesture))
        # Windows overlap, so only a model from before a window's first sample has not seen it.
        first = frames.sample[0] - self._before.recipe.window
        judge = next((m for last, m in list(self._models)[::-1] if last <= first), self._before)
        scores = np.zeros((len(frames), len(self._gestures)))
        columns = [self._gestures.index(name) for name in judge.gestures]
        scores[:, columns] = judge.recognizer.recognise(frames.values)[0]
        self._scores.extend(scores)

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
        doubt = doubt_of(self._before, examples)
        if not doubt:
            preview(model.light())
        elif self._previewed:
            preview(self._before)
        self._previewed = not doubt

    def conclude(self) -> Outcome:
        gesture, error, before = self._gesture, self.error, self._before
        examples, share, _ = self.snapshot()
        model = with_lesson(before, examples, share)
        errors = tuple({**dict(before.memory.review.errors), gesture: error}.items())
        alike = tuple(
            pair for pair in before.memory.review.alike if gesture not in pair or not self.learned
        )
        model = model.with_memory(review=Review(errors, alike))
        words, scores = spoken(gesture), np.array(self._scores)
        recognised = np.mean(scores.argmax(axis=1) == self._gestures.index(gesture))
        if doubt := doubt_of(before, examples):
            rival = doubt.looked_like
            why = f"That looked like {spoken(rival)}, not {words}"
        elif recognised < _RECOGNISED:
            means = dict(zip(self._gestures, scores.mean(axis=0), strict=True))
            rival = max((name for name in means if name != gesture), key=means.__getitem__)
            message = (
                f"{words.capitalize()} is confused with {spoken(rival)}, so nothing changed. "
                "Make the two more distinct, and teach it again."
            )
            return Outcome(False, message, rms_error=error, confused_with=rival)
        elif rival := spoiled_gesture(before, model, gesture):
            why = f"Learning that as {words} would spoil {spoken(rival)}"
        elif self.learned:
            return Outcome(True, f"Learned {words}.", model, None, error)
        else:
            flaw = "too brief to check" if error <= LEARNED_ERROR else "not yet clear"
            message = f"{words.capitalize()} is recognised, but {flaw}. Teach it once more."
            return Outcome(False, message, model, None, error)
        message = f"{why}, so nothing changed. If it really was {words}, confirm the lesson."
        return Outcome(False, message, None, None, error, rival, HeldBack(gesture, rival, model))
