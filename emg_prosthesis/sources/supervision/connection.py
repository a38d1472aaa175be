"""An open device, and what its drivers share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.stream import Block, StreamInfo


class Connection(ABC):
    """An open device that is streaming."""

    info: StreamInfo
    #: Samples that were read while connecting. They describe the signal, and are not passed on.
    first: Array = np.empty((0, 0))
    #: What holds the rate back and how to raise it, if that is known.
    rate_advice: str = ""
    #: Samples are numbered well enough to tell whether any were lost in a silence.
    numbered: bool = False
    #: The device cannot give an envelope, so there is nothing to guess.
    always_raw: bool = False
    #: The columns to use if the user names none. Empty for all.
    default_columns: Sequence[int] = ()

    @abstractmethod
    def read(self) -> list[Block]:
        """What has arrived. Never waits; raises LinkError if the device is gone."""

    @abstractmethod
    def close(self) -> None:
        """May wait, and must not raise."""

    def explain_silence(self) -> str:
        return "The EMG device has gone silent. Check its cable, battery or radio link."


def split_at_gaps(samples: Array, lost: Array) -> list[Block]:
    """Blocks, given how many samples are missing before each sample."""
    starts = sorted({0, *np.flatnonzero(lost).tolist()}) if len(samples) else []
    stops = [*starts[1:], len(samples)]
    return [Block(samples[a:b], int(lost[a])) for a, b in zip(starts, stops, strict=False)]
