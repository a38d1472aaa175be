"""Teaching: "what I am doing now is X", until the model has learned it."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.effort import ACTIVE, RestLevel
from emg_prosthesis.learning.examples import Examples, healthy, join_examples
from emg_prosthesis.learning.model import Model, Review, fit_model
from emg_prosthesis.learning.online.session import Outcome, Session, Steps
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


def teach(session: Session, model: Model, gesture: str, seconds: float) -> Steps[Outcome]:
    lesson = _Lesson(model, gesture)
    session.trial += 1
    text = "Keep resting." if gesture == REST else f"Keep holding {gesture.replace('_', ' ')}."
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
    return fit_model(model.setup, examples, model.gestures, quick)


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
        choices = self._before.recognizer.recognise(frames.values)[0].argmax(axis=1)
        self._wrong += sum(self._before.gestures[choice] != self._gesture for choice in choices)
        # Windows overlap, so only a model from before a window's first sample has not seen it.
        first = frames.sample[0] - self._before.recipe.window
        judge = next((m for last, m in list(self._models)[::-1] if last <= first), self._before)
        scores = np.zeros((len(frames), len(self._gestures)))
        columns = [self._gestures.index(name) for name in judge.gestures]
        scores[:, columns] = judge.recognizer.recognise(frames.values)[0]
        self._scores.extend(scores)

    def wants_update(self) -> bool:
        needed = _UPDATE_WINDOWS if self._learned_count else _FIRST_UPDATE_WINDOWS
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
        preview(replace(model, examples=None))

    def conclude(self) -> Outcome:
        gesture, error, old = self._gesture, self.error, self._before.review
        model = with_lesson(self._before, *self.snapshot()[:2])
        errors = tuple({**dict(old.errors), gesture: error}.items())
        alike = tuple(pair for pair in old.alike if gesture not in pair or not self.learned)
        if self.learned:
            message = f"Learned {gesture}: its RMS error is {error:.2f}."
            return Outcome(True, message, replace(model, review=Review(errors, alike)), None, error)
        scores = dict(zip(self._gestures, np.mean(self._scores, axis=0), strict=True))
        rival = max((name for name in scores if name != gesture), key=scores.__getitem__)
        if error <= LEARNED_ERROR:
            rival, message = "", f"{gesture} was too brief to check. Hold it for longer."
        else:
            message = (
                f"{gesture} is confused with {rival}: its RMS error is {error:.2f}. "
                "Make the two more distinct and teach again, or undo."
            )
            alike += ((gesture, rival),) * ({gesture, rival} not in map(set, alike))
        model = replace(model, review=Review(errors, alike))
        return Outcome(False, message, model, None, error, rival)
