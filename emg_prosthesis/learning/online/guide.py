"""Prompts the wearer through contractions, and labels what they really did."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_prosthesis.gestures import REST, spoken
from emg_prosthesis.learning.checking import Doubt
from emg_prosthesis.learning.effort import ACTIVE, RestLevel, contraction_span
from emg_prosthesis.learning.online.session import Session, Steps
from emg_prosthesis.learning.online.signal_buffer import SignalBuffer
from emg_prosthesis.recordings.guided.prompts import HOLD, READY, RELAX, Prompt
from emg_prosthesis.recordings.recording import Contraction
from emg_prosthesis.signal.electrodes.states import describe_faults
from emg_prosthesis.signal.extractor import Frames, join_frames

_LETTING_GO = 1.0  # seconds of a rest in which the wearer is still relaxing
_BEFORE_ONSET = 0.05  # seconds in which a contraction is too faint to be seen
_STEADY, _RAMP = (0.5, 0.5), (0.2, 0.9)
NO_CONTRACTION = "Contract harder, and check that the electrodes sit on the muscles."


@dataclass(frozen=True)
class Pace:
    """How long each part of a prompted contraction lasts, in seconds."""

    first_rest: float
    countdown: float
    contraction: float
    #: Of a contraction that is good enough.
    shortest: float
    #: From the prompt to relax until the wearer is taken to have done so.
    letting_go: float = _LETTING_GO
    #: A wearer follows each prompt this late. A brief calibration learns from that time too.
    reaction: float = 0.0


THOROUGH, BRIEF = Pace(4.0, 2.0, 4.0, 1.2), Pace(3.0, 0.9, 2.0, 0.7, 0.7, 0.3)


def kept_as_it_was(gestures: Sequence[str], doubts: Iterable[Doubt]) -> str:
    """Tell the wearer which gestures could not be learned anew, and why."""
    why = {doubt.gesture: f"{doubt}" for doubt in doubts}
    causes = (why.get(name, f"{spoken(name).capitalize()} was not seen") for name in gestures)
    kept = " ".join(f"{cause}, so it keeps what it had." for cause in causes)
    return f"{kept} If that does not move the hand, teach it."


class Guide:
    """Asks for contractions, and labels the buffer's signal with those that were made."""

    def __init__(
        self, session: Session, buffer: SignalBuffer, pace: Pace, demonstrate: bool
    ) -> None:
        self._session, self._buffer = session, buffer
        self._pace, self._demonstrate = pace, demonstrate
        self._strengths: dict[str, float] = {}
        self.faults = ""

    def first_rest(self, text: str = "Relax your arm and hand.") -> Steps[None]:
        prompt = self._prompt(RELAX, REST, text)
        frames = yield from self._buffer.listen(self._pace.first_rest, lambda done: prompt)
        calm = frames[frames.sample >= min(_LETTING_GO * self._buffer.rate, frames.sample[-1])]
        self._rest = RestLevel.of(calm.levels)
        self._label_rest(calm, 0)
        self.faults = describe_faults(np.median(calm.electrodes, axis=0).astype(int))

    def pause(self, text: str, seconds: float, repetition: int) -> Steps[None]:
        """The rest in a new posture is learned too: holding the arm up takes some effort."""
        prompt, buffer = self._prompt(RELAX, REST, text), self._buffer
        calm_from = buffer.length + _LETTING_GO * buffer.rate
        frames = yield from buffer.listen(seconds, lambda done: prompt)
        self._label_rest(frames[frames.sample >= calm_from], repetition)

    def ask(
        self, gesture: str, repetition: int, ramp: bool = False, attempts: int = 3, remark: str = ""
    ) -> Steps[bool]:
        """Tell whether the wearer made the gesture in time. `remark` comes before the prompt."""
        words = spoken(gesture)
        how = "start gently, and press harder and harder" if ramp else "hold it, firm but easy"
        for _ in range(attempts):
            self._session.trial += 1
            ready = self._prompt(READY, gesture, f"{remark}Relax. Next: {words}.")
            hold = self._prompt(HOLD, gesture, f"{words.capitalize()}: {how}.")
            calm, held = yield from self._attempt(ready, hold, _RAMP if ramp else _STEADY)
            self._label_rest(calm, repetition)
            if not (remark := self._label_contraction(held, gesture, repetition)):
                return True
        return False

    def ask_again(self, doubts: Mapping[Contraction, Doubt]) -> Steps[None]:
        """Take back the doubtful contractions, and ask for each once more."""
        self._buffer.take_back(doubts)
        for label, doubt in doubts.items():
            yield from self.ask(label.gesture, label.repetition, attempts=1, remark=f"{doubt}. ")
        self.learning()

    def learning(self) -> None:
        self._session.prompt = Prompt(RELAX, text="Relax. Learning...", recording=True)

    def _attempt(
        self, ready: Prompt, hold: Prompt, efforts: tuple[float, float]
    ) -> Steps[tuple[Frames, Frames]]:
        """The frames in which the wearer should be at rest, and those with the contraction."""
        buffer, pace, (low, high) = self._buffer, self._pace, efforts
        calm_from = buffer.length + (pace.letting_go - pace.reaction) * buffer.rate
        before = yield from buffer.listen(pace.countdown, lambda done: ready)
        calm_until = buffer.length + pace.reaction * buffer.rate
        held = yield from buffer.listen(
            pace.contraction, lambda done: replace(hold, effort=low + done * (high - low))
        )
        if pace.reaction:
            relax = self._prompt(RELAX, REST, "Relax.")
            held = join_frames(
                [held, (yield from buffer.listen(pace.reaction, lambda done: relax))]
            )
        active = np.flatnonzero(self._rest.activity(held.recent_levels) > ACTIVE)
        onset = held.sample[active[0]] if len(active) else np.inf
        still = (held.sample <= calm_until) & (held.sample < onset - _BEFORE_ONSET * buffer.rate)
        return join_frames([before[before.sample >= calm_from], held[still]]), held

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
        if stop - start < self._pace.shortest * self._buffer.rate:
            return "That was too short or too weak. "
        if strength < 0.15 * self._strengths.setdefault(gesture, strength):
            return "That was too weak. "
        self._buffer.labels.append(Contraction(start, stop, gesture, repetition))
        return ""
