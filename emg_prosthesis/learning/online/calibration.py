"""The guided calibration: each gesture is shown, counted down to, recorded and checked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import BUILT_IN, REST, gesture_name
from emg_prosthesis.learning.effort import ACTIVE, RestLevel, contraction_span
from emg_prosthesis.learning.examples import join_examples
from emg_prosthesis.learning.model import MAX_GESTURES, Model, fit_model
from emg_prosthesis.learning.online.session import Outcome, Session, Steps
from emg_prosthesis.learning.online.signal_buffer import SignalBuffer
from emg_prosthesis.learning.presets import find_preset
from emg_prosthesis.learning.review import alike_advice, reviewed
from emg_prosthesis.learning.training import collect_examples, train
from emg_prosthesis.learning.unlabelled import rules_of
from emg_prosthesis.recordings.guided.prompts import HOLD, READY, RELAX, Prompt
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.signal.extractor import Frames
from emg_prosthesis.signal.quality import ElectrodeMonitor, Reference, describe_faults

REPETITIONS, MAX_REPETITIONS = 3, 10
FIRST_REST, COUNTDOWN, CONTRACTION = 4.0, 2.0, 4.0  # seconds
_LETTING_GO = 1.0  # seconds of a rest in which the wearer is still relaxing
_SHORTEST = 1.2  # seconds of a contraction that is good enough
_ATTEMPTS = 3
_USUAL_EFFORT, _RAMP = 0.5, (0.2, 0.9)


@dataclass(frozen=True)
class Training:
    """How a new model is made. An empty preset and no ring keep those of the model in use."""

    preset: str = ""
    ring: bool = False
    mains: float | None = None

    def preset_after(self, old: Model | None) -> str:
        return self.preset or (old.setup.preset if old else "default")

    def model(self, recordings: Sequence[Recording], old: Model | None, envelope: bool) -> Model:
        same_band = old is not None and old.recipe.channels == len(recordings[0].channels)
        ring = self.ring or bool(old and same_band and old.setup.ring)
        preset = self.preset_after(old)
        rules = rules_of(old) if old and old.setup.preset == preset else None
        model = train(
            recordings, preset, ring=ring, mains=self.mains, envelope=envelope, rules=rules
        )
        if old is None:
            return model
        return replace(model, setup=replace(model.setup, sensitivity=old.setup.sensitivity))


def calibrate(
    session: Session,
    training: Training,
    gestures: Sequence[str] = (),
    keep_others: bool = False,
    repetitions: int = 0,
    demonstrate: bool = False,
    usual: Sequence[str] = BUILT_IN,
) -> Steps[Outcome]:
    old, repetitions = session.model, repetitions or REPETITIONS
    asked = gestures or find_preset(training.preset_after(old)).asks
    names = dict.fromkeys(map(gesture_name, asked or (old.gestures if old else usual)))
    movements = [name for name in names if name != REST]
    kept = old if keep_others else None
    _check_request(movements, repetitions, kept)
    buffer = SignalBuffer(session, (yield from session.next_chunk()))
    if kept:
        kept.recipe.check_signal(buffer.rate, buffer.channels, "the source")
    guide = _Guide(session, buffer, demonstrate)
    yield from guide.first_rest()
    missed = []
    for repetition in range(repetitions):
        for index, gesture in enumerate(movements):
            session.progress = (repetition + index / len(movements)) / repetitions
            ramp = repetition == repetitions - 1 > 0
            if gesture not in missed and not (yield from guide.ask(gesture, repetition, ramp)):
                missed.append(gesture)
    session.prompt, session.progress = Prompt(RELAX, text="Relax. Learning...", recording=True), 1.0
    recording = buffer.recording(old.channels if old else ())
    lacking = [name for name in missed if name not in recording.gestures]
    advice = "Contract harder, and check that the electrodes sit on the muscles."
    if movements and lacking == movements:
        return Outcome(False, f"No contraction was seen, so nothing changed. {advice}")
    if kept:
        model = yield from session.compute(_with_recording, kept, recording, list(names))
    else:
        model = yield from session.compute(training.model, [recording], old, buffer.first.envelope)
    model = yield from session.compute(reviewed, model)
    notes = (
        f"Calibrated in {buffer.length / buffer.rate:.0f} s.",
        lacking and f"No contraction was seen for {', '.join(lacking)}. {advice}",
        guide.faults,
        alike_advice(model.review),
    )
    return Outcome(not lacking, " ".join(note for note in notes if note), model, recording)


def _check_request(movements: list[str], repetitions: int, kept: Model | None) -> None:
    if repetitions > MAX_REPETITIONS:
        raise EmgError(
            f"{repetitions} repetitions would tire the arm. Ask for {MAX_REPETITIONS} at most."
        )
    if kept:
        kept.kept_examples("changed one gesture at a time")
    elif not movements:
        raise EmgError("Rest alone cannot be calibrated. Name at least one movement.")
    if len({REST, *movements, *(kept.gestures if kept else ())}) > MAX_GESTURES:
        raise EmgError(f"A model holds {MAX_GESTURES} gestures at most. Ask for fewer.")


def _with_recording(model: Model, recording: Recording, named: list[str]) -> Model:
    """The model with the named gestures replaced by the recording's, where it has them."""
    recipe, examples = model.recipe, model.kept_examples("changed one gesture at a time")
    monitor = ElectrodeMonitor(recipe.rate, recipe.window, recipe.band is None)
    old, new = recipe.reference, monitor.measure([recording.samples])
    if old and new:  # the new gesture may be the loudest yet
        louder = Reference(old.quiet, tuple(map(max, old.loud, new.loud)), old.hum)
        recipe = replace(recipe, reference=louder)
    replaced = [name for name in named if name in recording.gestures]
    parts = [examples[~np.isin(examples.gesture, replaced)], collect_examples([recording], recipe)]
    return fit_model(replace(model.setup, recipe=recipe), join_examples(parts), model.gestures)


class _Guide:
    """Prompts the wearer, and labels what they really did."""

    def __init__(self, session: Session, buffer: SignalBuffer, demonstrate: bool) -> None:
        self._session, self._buffer, self._demonstrate = session, buffer, demonstrate
        self._strengths: dict[str, float] = {}
        self.faults = ""

    def first_rest(self) -> Steps[None]:
        prompt = self._prompt(RELAX, REST, "Relax your arm and hand.")
        frames = yield from self._buffer.listen(FIRST_REST, lambda done: prompt)
        calm = frames[frames.sample >= min(_LETTING_GO * self._buffer.rate, frames.sample[-1])]
        self._rest = RestLevel.of(calm.levels)
        self._label_rest(calm, 0)
        self.faults = describe_faults(np.median(calm.electrodes, axis=0).astype(int))

    def ask(self, gesture: str, repetition: int, ramp: bool) -> Steps[bool]:
        """Whether the wearer made the gesture within a few attempts."""
        words, remark, buffer = gesture.replace("_", " "), "", self._buffer
        how = "start gently, and press harder and harder" if ramp else "hold it, firm but easy"
        low, high = _RAMP if ramp else (_USUAL_EFFORT, _USUAL_EFFORT)
        for _ in range(_ATTEMPTS):
            self._session.trial += 1
            ready = self._prompt(READY, gesture, f"{remark}Relax. Next: {words}.")
            hold = self._prompt(HOLD, gesture, f"{words.capitalize()}: {how}.")
            calm_from = buffer.length + _LETTING_GO * buffer.rate
            frames = yield from buffer.listen(COUNTDOWN, lambda done, p=ready: p)  # type: ignore[misc]
            self._label_rest(frames[frames.sample >= calm_from], repetition)
            frames = yield from buffer.listen(
                CONTRACTION,
                lambda done, p=hold: replace(p, effort=low + done * (high - low)),  # type: ignore[misc]
            )
            if not (remark := self._label_contraction(frames, gesture, repetition)):
                return True
        return False

    def _prompt(self, phase: str, gesture: str, text: str) -> Prompt:
        trial, shown = self._session.trial, self._demonstrate
        return Prompt(phase, gesture, text=text, recording=True, demonstrate=shown, trial=trial)

    def _label_rest(self, frames: Frames, repetition: int) -> None:
        """The calm stretch at the end. A wearer who starts early must not teach that as rest."""
        calm = np.flatnonzero(self._rest.activity(frames.levels) < 3 * ACTIVE)
        if len(calm):
            run = max(np.split(calm, np.flatnonzero(np.diff(calm) > 1) + 1), key=len)
            start, stop = frames.sample[run[[0, -1]]].tolist()
            if start < stop:
                self._buffer.labels.append(Contraction(start, stop, REST, repetition))

    def _label_contraction(self, frames: Frames, gesture: str, repetition: int) -> str:
        """What was wrong with the contraction, or "" once it is labelled."""
        activity = self._rest.activity(frames.recent_levels)
        if (span := contraction_span(activity)) is None:
            return "That was missed or too weak. "
        start, stop = frames.sample[[span[0], span[1] - 1]].tolist()
        strength = float(np.percentile(activity[span[0] : span[1]], 75))
        if stop - start < _SHORTEST * self._buffer.rate:
            return "That was too short or too weak. "
        if strength < 0.15 * self._strengths.setdefault(gesture, strength):
            return "That was too weak. "
        self._buffer.labels.append(Contraction(start, stop, gesture, repetition))
        return ""
