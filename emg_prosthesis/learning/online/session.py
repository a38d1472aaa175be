"""What an activity works with, and what it ends in."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.recordings.guided.prompter import Chunk, Prompter, Steps
from emg_prosthesis.recordings.recording import Recording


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
class Session(Prompter):
    model: Model | None
    background: Executor
    #: Hands the classifier a model for now. Unless the outcome has one, the old model comes back.
    preview: Callable[[Model], None] = lambda model: None
    #: The chunks from just before the start.
    history: Sequence[Chunk] = ()
    #: Whoever runs the activity shows this beside the prompt.
    progress: float = 0.0
    trial: int = 0

    def needed_model(self) -> Model:
        if self.model is None:
            raise EmgError("There is no model yet. Calibrate first.")
        return self.model

    def compute[T](self, work: Callable[..., T], *arguments: Any) -> Steps[T]:
        """Do the work on the worker's thread, and go on once it is done."""
        future = self.background.submit(work, *arguments)
        while not future.done():
            yield
        return future.result()
