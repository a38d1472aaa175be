"""Takes a wearer through a recording, and labels it. Time is counted in samples."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from emg_prosthesis.gestures import REST, spoken
from emg_prosthesis.recordings.guided.prompter import Chunk, Prompter, Steps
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


class Script:
    """Goes through a fixed list of steps, and labels each block by the prompt that it followed."""

    def __init__(self, steps: Sequence[Step], info: StreamInfo) -> None:
        self._steps, self._info, self._prompter = steps, info, Prompter()
        self._labels, self._position, self._wanted = tuple[Contraction, ...](), 0, 0
        #: The index of the step that is under way.
        self.step = 0
        self._asking = self._ask_all()
        next(self._asking)

    @property
    def finished(self) -> bool:
        return self.step == len(self._steps)

    @property
    def prompt(self) -> Prompt:
        return self._prompter.prompt

    def take(self, block: Block, shown: int) -> Iterator[Recording]:
        """Label a block that came while step `shown` was on display.

        A step starts when the wearer sees it, so samples that arrive between the end of one and
        the showing of the next stay unlabelled and do not count.
        """
        samples, info, self._labels = block.samples, self._info, ()
        if self.finished or not len(samples):
            return
        if shown == self.step:
            with suppress(StopIteration):
                self._asking.send(Chunk(samples, 0, info.rate))
        samples, breaks = (
            samples[: self._wanted if self.finished else None],
            (0,) * bool(block.lost),
        )
        yield Recording(
            samples, info.rate, info.channels, self._labels, breaks, synthetic=info.synthetic
        )

    def _ask_all(self) -> Steps[None]:
        while not self.finished:
            self._position, seconds = 0, self._steps[self.step][0].seconds_left
            yield from self._prompter.ask(lambda _: self._steps[self.step][0], seconds, self._label)
            self.step += 1

    def _label(self, chunk: Chunk) -> None:
        prompt, repetition = self._steps[self.step]
        left = max(1, round(prompt.seconds_left * chunk.rate)) - self._position
        self._wanted = min(len(chunk.samples), left)
        start = max(0, round(REACTION_SECONDS * chunk.rate) - self._position)
        if prompt.phase in (HOLD, RELAX) and start < self._wanted:
            self._labels = (Contraction(start, self._wanted, prompt.gesture, repetition),)
        self._position += self._wanted
