"""What a preset is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.recognizer import Lesson, Recognizer
from emg_prosthesis.signal.envelope import MIN_RAW_RATE
from emg_prosthesis.signal.recipe import Recipe

#: The pass band of the papers' systems, in Hz.
PAPER_BAND = (20.0, 500.0)


@dataclass(frozen=True)
class Signal:
    """What the electrodes give."""

    rate: float
    channels: int
    mains: float = 50.0
    envelope: bool = False
    #: An envelope's usual size in a contraction.
    level: float = 1.0

    def require_raw(self, features: str) -> None:
        """`features` starts the sentence."""
        if self.envelope or self.rate < MIN_RAW_RATE:
            raise EmgError(
                f"{features} need raw EMG, and this signal is a smoothed amplitude.\n"
                "Record the sensor's raw output, or use the preset default or ulkir."
            )


@dataclass(frozen=True)
class Preset:
    recipe: Callable[[Signal], Recipe]
    fit: Callable[[Lesson], Recognizer]
    #: The class that `fit` returns, by which a model file is read.
    recognizer: type
    #: What a guided calibration asks for, if not the model's or the built-in gestures.
    asks: tuple[str, ...] = ()
    #: The rule file in config/ of a Mamdani system, which is calibrated instead of fitted.
    rule_file: str = ""
    #: The number of muscles that drive the hand directly, where no classifier does.
    sites: int = 0


def refuse_lesson(lesson: Lesson) -> NoReturn:
    """Stand in for `fit` in a preset that goes by single muscles."""
    raise EmgError("This preset learns no gestures. Calibrate it instead.")
