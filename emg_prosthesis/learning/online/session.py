"""What an activity works with, and what it ends in."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any, TypeVar

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.recordings.guided.prompts import Prompt
from emg_prosthesis.recordings.recording import Recording

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Chunk:
    samples: Array
    first_sample: int
    rate: float
    envelope: bool = False
    synthetic: bool = False


#: Is sent a chunk, or None when only time has passed, and returns a T.
Steps = Generator[None, Chunk | None, T]


@dataclass(frozen=True, eq=False)
class Outcome:
    success: bool
    message: str
    #: To be used and saved, if the model changed.
    model: Model | None = None
    #: The raw signal, to be kept beside it.
    recording: Recording | None = None
    rms_error: float = float("nan")
    confused_with: str = ""
    #: A change that waits for the wearer's confirmation.
    held_back: "HeldBack | None" = None
    #: The change as Undo names it, such as "the calibration". Empty leaves that to the coach.
    what: str = ""


@dataclass(frozen=True, eq=False)
class HeldBack:
    gesture: str
    looked_like: str
    model: Model


@dataclass
class Session:
    model: Model | None
    background: Executor
    #: Hands the classifier a model for now. Unless the outcome has one, the old model comes back.
    preview: Callable[[Model], None] = lambda model: None
    #: The chunks from just before the start.
    history: Sequence[Chunk] = ()
    #: Whoever runs the activity shows these two.
    prompt: Prompt = field(default_factory=Prompt)
    progress: float = 0.0
    trial: int = 0
    #: The activity cannot go on without signal.
    listening: bool = False

    def needed_model(self) -> Model:
        if self.model is None:
            raise EmgError("There is no model yet. Calibrate first.")
        return self.model

    def next_chunk(self) -> Steps[Chunk]:
        self.listening = True
        while (chunk := (yield)) is None:
            pass
        self.listening = False
        return chunk

    def compute(self, work: Callable[..., T], *arguments: Any) -> Steps[T]:
        """Off the control thread."""
        future = self.background.submit(work, *arguments)
        while not future.done():
            yield
        return future.result()
