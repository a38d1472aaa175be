"""Takes a wearer through a recording, and labels it. Time is counted in samples."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from emg_prosthesis.gestures import REST, spoken
from emg_prosthesis.recordings.guided.prompts import HOLD, READY, RELAX, Prompt
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.signal.stream import Block, StreamInfo

#: A wearer needs this long to follow a prompt, so its start stays unlabelled.
REACTION_SECONDS = 0.7
_READY_SECONDS = 1.0

Step = tuple[Prompt, int]  # the prompt as it starts, and the repetition


def guided_steps(
    gestures: Sequence[str], repetitions: int, seconds: float, rest_seconds: float
) -> list[Step]:
    """Every gesture in each round, with a rest before each. The seconds are labelled ones."""
    movements = [gesture for gesture in gestures if gesture != REST]
    steps: list[Step] = []
    for repetition in range(1, repetitions + 1):
        for gesture in movements or [REST]:
            words = spoken(gesture)
            phases = [
                (RELAX, REST, REACTION_SECONDS + rest_seconds, "Relax"),
                (READY, gesture, _READY_SECONDS, f"Get ready: {words}"),
                (HOLD, gesture, REACTION_SECONDS + seconds, f"Hold: {words}"),
            ]
            for phase, asked, length, text in phases if movements else phases[2:]:
                trial = len(steps) // len(phases) + 1 if movements else repetition
                prompt = Prompt(
                    phase, asked, seconds_left=length, text=text, recording=True, trial=trial
                )
                steps.append((prompt, repetition))
    return steps


def free_steps(seconds: float) -> list[Step]:
    """Nothing is asked, for this long."""
    return [(Prompt(seconds_left=seconds), 0)]


class Guide:
    def __init__(self, steps: Sequence[Step], info: StreamInfo) -> None:
        self._steps, self._info = steps, info
        lengths = (prompt.seconds_left * info.rate for prompt, _ in steps)
        self._edges = [0, *accumulate(max(1, round(length)) for length in lengths)]
        self._position = 0
        #: The index of the step that is under way.
        self.step = 0

    @property
    def finished(self) -> bool:
        return self.step == len(self._steps)

    @property
    def prompt(self) -> Prompt:
        left = (self._edges[self.step + 1] - self._position) / self._info.rate
        return replace(self._steps[self.step][0], seconds_left=left)

    def take(self, block: Block, shown: int) -> Iterator[Recording]:
        """Labels a block that came while step `shown` was on display.

        A step starts when the wearer sees it, so samples that arrive between the end of one and
        the showing of the next stay unlabelled and do not count.
        """
        samples, breaks = block.samples, (0,) if block.lost else ()
        labels: tuple[Contraction, ...] = ()
        if self.finished or not len(samples):
            return
        if shown == self.step:
            prompt, repetition = self._steps[self.step]
            count = min(len(samples), self._edges[self.step + 1] - self._position)
            settled = self._edges[self.step] + round(REACTION_SECONDS * self._info.rate)
            start = max(0, settled - self._position)
            if prompt.phase in (HOLD, RELAX) and start < count:
                labels = (Contraction(start, count, prompt.gesture, repetition),)
            self._position += count
            self.step += self._position == self._edges[self.step + 1]
            samples = samples[:count] if self.finished else samples
        info = self._info
        yield Recording(samples, info.rate, info.channels, labels, breaks, synthetic=info.synthetic)
