"""The virtual forearm as a source."""

from collections.abc import Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import BUILT_IN, gesture_name
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.signal.stream import StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.stand_ins.virtual_forearm import Forearm
from emg_prosthesis.sources.stand_ins.wearer import Intent, StandIn

DEFAULT_RATE = 1000.0
_MIN_RATE = 200.0


class SimulatorSource(StandIn):
    def __init__(self, settings: SourceSettings) -> None:
        rate = settings.rate or DEFAULT_RATE
        if rate < _MIN_RATE:
            raise EmgError(f"The simulator cannot run at {rate:g} Hz. Set a rate of 200 or more.")
        super().__init__(rate, settings.seed, parse_script(settings.script))
        self._forearm = Forearm(rate, settings.channel_count, settings.seed, settings.mains)
        self.info = StreamInfo(rate, _names(settings.channel_count), synthetic=True)

    def _play(self, count: int, intent: Intent) -> Array:
        return self._forearm.contract(intent.gesture, intent.effort, count)


def parse_script(text: str) -> tuple[tuple[str, float], ...]:
    steps = []
    for step in filter(str.strip, text.split(",")):
        name, _, duration = step.rpartition(":")
        try:
            seconds = float(duration)
        except ValueError:
            seconds = 0.0
        if not (name.strip() and 0 < seconds <= 86_400):
            raise EmgError(
                f"{step.strip()!r} in the script is not gesture:seconds. "
                "Write the script like rest:1,open:2."
            )
        steps.append((gesture_name(name), seconds))
    return tuple(steps)


def simulated_recording(
    gestures: Sequence[str] = BUILT_IN,
    efforts: Sequence[float] = (0.3, 0.5, 0.8),
    seconds: float = 2.0,
    rate: float = DEFAULT_RATE,
    channels: int = 8,
    seed: int = 0,
) -> Recording:
    """One labelled repetition of every gesture per effort. Changes of gesture are unlabelled."""
    forearm = Forearm(rate, channels, seed)
    change, length = round(0.3 * rate), round((0.3 + seconds) * rate)
    parts, labels = list[Array](), list[Contraction]()
    for repetition, effort in enumerate(efforts):
        for gesture in gestures:
            start = length * len(parts)
            parts.append(forearm.contract(gesture, effort, length))
            labels.append(Contraction(start + change, start + length, gesture, repetition))
    return Recording(
        np.concatenate(parts),
        rate,
        _names(channels),
        tuple(labels),
        name="the simulator",
        synthetic=True,
    )


def _names(count: int) -> tuple[str, ...]:
    return tuple(f"ch{number + 1}" for number in range(count))
