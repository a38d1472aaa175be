"""What every hand provides. Arrays have one entry for each joint of `load_joints()`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.repertoire import Repertoire
from emg_prosthesis.hands import HandSettings


@dataclass(frozen=True, eq=False)
class Reading:
    #: Radians: measured if the hand can measure, otherwise as last commanded.
    position: Array
    #: Each joint's load as a share of what is allowed. From a size of 1 it pushes no further.
    load: Array | None = None
    #: Newton metres, for joint_states, where the hand measures a force or a load.
    effort: Array | None = None
    #: Which joints are too hot to push.
    hot: Array | None = None
    #: The hottest motor, in degrees Celsius.
    temperature: float | None = None
    #: What the motors were last told, if the hand knows. Taking over from there keeps a grip.
    goal: Array | None = None


class Hand(ABC):
    """A hand never blocks. Each step, some 30 to 40 a second, is a `read` and then a `write`.

    A real hand gets no `write` after it connects until something tells it to move.
    """

    #: A physical hand, which can hurt someone.
    real: bool = False
    #: `Reading.position` is measured.
    measured: bool = False
    #: What is wrong now and how to mend it. Empty when all is well.
    problem: str = ""
    #: A hand with a force limit of its own should use this share of it.
    strength: float = 1.0

    def __init__(self, settings: HandSettings) -> None:
        #: The limits that are enforced. A hand may narrow them.
        self.joints = load_joints()
        #: The poses that it has in place of the built-in ones, and the joints that it moves.
        self.repertoire = Repertoire({}, np.ones(len(self.joints.names), dtype=bool))

    @abstractmethod
    def read(self, now: float) -> Reading | None:
        """The state at `now`, in seconds. None while the hand is not connected."""

    @abstractmethod
    def write(self, position: Array, now: float) -> None:
        """Go to these angles, which are within the limits, and stay there."""

    def close(self) -> None:  # noqa: B027
        """Let go of the device, leaving the hand where it is."""
