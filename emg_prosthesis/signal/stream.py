"""Samples as they come from a sensor, and what is known about them."""

from dataclasses import dataclass

from emg_prosthesis._support.types import Array


@dataclass(frozen=True)
class StreamInfo:
    rate: float
    channels: tuple[str, ...]
    envelope: bool = False
    synthetic: bool = False
    clip: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive (samples, channels). `lost` samples are missing just before them."""

    samples: Array
    lost: int = 0
