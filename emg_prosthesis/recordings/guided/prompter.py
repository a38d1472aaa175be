"""The one loop that shows a wearer a prompt while the signal comes in.

Its clock is the count of samples, so it runs the same live and faster than real time.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace

from emg_prosthesis._support.types import Array
from emg_prosthesis.recordings.guided.prompts import Prompt


@dataclass(frozen=True, eq=False)
class Chunk:
    samples: Array
    first_sample: int
    rate: float
    envelope: bool = False
    synthetic: bool = False


#: Is sent a chunk, or None when only time has passed, and returns a T.
type Steps[T] = Generator[None, Chunk | None, T]


@dataclass(kw_only=True)
class Prompter:
    #: Whoever sends the chunks shows this to the wearer.
    prompt: Prompt = field(default_factory=Prompt)
    #: It cannot go on without signal.
    listening: bool = False

    def next_chunk(self) -> Steps[Chunk]:
        self.listening = True
        while (chunk := (yield)) is None:
            pass
        self.listening = False
        return chunk

    def ask(
        self, prompt: Callable[[float], Prompt], seconds: float, hear: Callable[[Chunk], object]
    ) -> Steps[None]:
        """Show `prompt(share of the time gone)` for so many seconds, and hand on each chunk.

        It ends early if `hear` returns True.
        """
        done, samples = 0.0, 0
        while done < 1:
            self.prompt = replace(prompt(done), seconds_left=seconds * (1 - done))
            chunk = yield from self.next_chunk()
            if hear(chunk) is True:
                return
            samples += len(chunk.samples)
            done = samples / max(1, round(seconds * chunk.rate))
