"""A hand that is always exactly where it was told to be."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands import HandSettings
from emg_prosthesis.hands.base import Hand, Reading


class VirtualHand(Hand):
    def __init__(self, settings: HandSettings) -> None:
        super().__init__(settings)
        self._position: Array = np.zeros(len(self.joints.names))

    def read(self, now: float) -> Reading:
        return Reading(self._position)

    def write(self, position: Array, now: float) -> None:
        self._position = position
