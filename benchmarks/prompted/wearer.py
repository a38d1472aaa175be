"""The trainer with a stand-in wearer, faster than real time. Figures are in % and seconds."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.learning.daily import Figures, balanced, mean_of
from benchmarks.sets import datasets
from benchmarks.sets.tasks import TASKS
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online import edits
from emg_prosthesis.learning.online.calibration import Training, calibrate
from emg_prosthesis.learning.online.session import Chunk, Outcome, Session, Steps
from emg_prosthesis.learning.online.upkeep import touch_up
from emg_prosthesis.learning.training import train
from emg_prosthesis.recordings.guided.prompts import RELAX, Prompt
from emg_prosthesis.signal.windows import STEP_SECONDS
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.stand_ins.replay_wearer import RecordedWearer


class AtOnce(Executor):
    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(work(*arguments, **keywords))
        except Exception as error:
            future.set_exception(error)
        return future


class Sitting:
    """One wearer at the trainer. `model` follows the outcome of each activity."""

    def __init__(self, wearer: Source, model: Model | None = None) -> None:
        self.wearer, self.model = wearer, model
        self.seconds = 0.0
        self.previews: list[tuple[float, Model]] = []
        self._position = self._trial = 0
        self._history: deque[Chunk] = deque(maxlen=16)

    def chunk(self, prompt: Prompt) -> Chunk | None:
        """The next 25 ms of a wearer who sees this prompt."""
        self.wearer.follow(prompt, self.seconds)
        self.seconds += STEP_SECONDS
        for block in self.wearer.read(self.seconds):
            info = self.wearer.info
            self._history.append(Chunk(block.samples, self._position, info.rate, info.envelope))
            self._position += len(block.samples)
            return self._history[-1]
        return None

    def run(self, activity: Callable[[Session], Steps[Outcome]]) -> Outcome:
        def preview(model: Model) -> None:
            self.previews.append((self.seconds, model))

        session = Session(self.model, AtOnce(), preview, list(self._history), trial=self._trial)
        steps = activity(session)
        try:
            next(steps)
            while True:
                steps.send(self.chunk(session.prompt))
        except StopIteration as end:
            self.model, self._trial = end.value.model or self.model, session.trial
            return end.value

    def relax(self) -> None:
        for _ in range(40):
            self.chunk(Prompt(RELAX, recording=True))

    def teach(self, gesture: str, seconds: float = 0.0) -> Outcome:
        self.relax()
        return self.run(partial(edits.Teacher(Training()).teach, name=gesture, seconds=seconds))

    def insist(self, gesture: str) -> None:
        """Teach it, and confirm the lesson if it is held back."""
        if lesson := self.teach(gesture).held_back:
            self.model = lesson.model


def score_calibration(data: Path, limit: int | None = None) -> dict[str, Figures]:
    """Six gestures and rest: the usual calibration, a long one, and a touch-up after the usual."""
    rows = defaultdict(list)
    for seed, subject in enumerate(TASKS["3dc-7"].subjects(data)[:limit]):
        ((taught, tested),) = TASKS["3dc-7"].folds(subject)
        guided = partial(calibrate, training=Training(), gestures=datasets.THREE_DC_7)
        long, usual = (
            Sitting(RecordedWearer(datasets.joined(taught), datasets.joined(tested), seed))
            for _ in range(2)
        )
        for name, sitting, activity in (
            ("calibration with three long repetitions", long, partial(guided, repetitions=3)),
            ("the usual calibration", usual, guided),
            ("a touch-up after that", usual, touch_up),
        ):
            began = sitting.seconds
            sitting.run(activity)
            seconds = sitting.seconds - began
            rows[name].append({"accuracy": balanced(sitting.model, tested), "seconds": seconds})
    return {
        name: mean_of(found) | {"longest, s": max(row["seconds"] for row in found)}
        for name, found in rows.items()
    }


def score_teaching(data: Path, limit: int | None = None) -> Figures:
    """The stand-in has only the first trial after the turn to teach with."""
    rows = []
    for seed, subject in enumerate(TASKS["shift"].subjects(data)[:limit]):
        ((taught, tested),) = TASKS["shift"].folds(subject)
        model, turned = train(taught, ring=True), datasets.joined(datasets.ciil(subject, "trial_1"))
        teaching, realigning = (
            Sitting(RecordedWearer(turned, datasets.joined(tested), seed), model) for _ in range(2)
        )
        for gesture in model.gestures:
            teaching.insist(gesture)
        realigning.run(edits.realign)
        rows.append(
            {
                "turned band, after teaching each gesture once": balanced(teaching.model, tested),
                "time to teach one gesture, s": teaching.seconds / len(model.gestures) - 1,
                "turned band, after one prompted gesture": balanced(realigning.model, tested),
            }
        )
    return mean_of(rows)
