"""The decider that suits a model."""

from concurrent.futures import Executor
from typing import Protocol

from emg_prosthesis.control.decisions.decider import GestureDecider
from emg_prosthesis.control.decisions.decision import Decision
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.signal.extractor import Frames

MAX_VOTE = 40


class Decider(Protocol):
    model: Model

    def use(self, model: Model) -> None:
        """Go on with another model of the same preset."""

    def begin(self) -> None:
        """Forget the signal so far: what comes next is another recording."""

    def tune(self, sensitivity: float | None, vote: int) -> None:
        """Go on with these settings."""

    def decide(self, frames: Frames) -> list[Decision]:
        """One decision for each frame."""


def make_decider(
    model: Model,
    sensitivity: float | None = None,
    vote: int = 1,
    background: Executor | None = None,
) -> Decider:
    if sensitivity is not None and not 0 <= sensitivity <= 1:
        raise EmgError(f"The sensitivity is {sensitivity:g}. Set it between 0 and 1.")
    if not 1 <= vote <= MAX_VOTE:
        raise EmgError(f"The vote is over {vote} decisions. Set it between 1 (off) and {MAX_VOTE}.")
    if model.thresholds is None:
        from emg_prosthesis.control.decisions.two_electrode import TwoElectrodeDecider

        return TwoElectrodeDecider(model, sensitivity, vote)
    return GestureDecider(model, sensitivity, vote, background)
