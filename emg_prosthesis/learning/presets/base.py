"""What a preset is."""

from collections.abc import Callable
from dataclasses import dataclass

from emg_prosthesis._types import Array
from emg_prosthesis.learning.recognizer import Recognizer
from emg_prosthesis.signal.recipe import Recipe


@dataclass(frozen=True)
class Signal:
    """What the electrodes give."""

    rate: float
    channels: int
    mains: float = 50.0
    envelope: bool = False


@dataclass(frozen=True, eq=False)
class Lesson:
    """What a recognizer learns from, one row per window."""

    recipe: Recipe
    values: Array
    #: Indices into the gestures. Each gesture has at least one window.
    labels: Array
    #: They sum to 1, with an equal share for each gesture.
    weights: Array
    #: Windows of one contraction share a number, and must not be split for validation.
    contractions: Array
    #: The label of rest, or None.
    rest: int | None
    #: The wearer is waiting: leave out what is slow and gains little.
    quick: bool = False


@dataclass(frozen=True)
class Preset:
    recipe: Callable[[Signal], Recipe]
    fit: Callable[[Lesson], Recognizer]
    #: The class that `fit` returns, by which a model file is read.
    recognizer: type
    #: What a guided calibration asks for, if not the model's or the built-in gestures.
    asks: tuple[str, ...] = ()
