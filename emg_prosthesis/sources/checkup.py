"""What a few seconds of a resting arm say about each channel."""

from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.electrodes.envelopes import is_noise
from emg_prosthesis.signal.electrodes.states import (
    ADVICE,
    CLIPPED,
    FLAT,
    GOOD,
    HUMMING,
    NOISY,
    NOT_FINITE,
)
from emg_prosthesis.signal.filters import MAINS_FREQUENCIES
from emg_prosthesis.signal.stream import StreamInfo
from emg_prosthesis.sources.supervision.envelope_watch import rests_high

_MOST_HUM = 0.5
_HUM_WIDTH_HZ = 2.0


@dataclass(frozen=True)
class ChannelReport:
    state: int
    mean: float = np.nan
    noise: float = np.nan
    #: The share of the samples at the converter's limits.
    clipped: float = 0.0
    #: The share of the power at `mains` and its first harmonics.
    hum: float = 0.0
    mains: float = 0.0

    @property
    def advice(self) -> str:
        return ADVICE[self.state]


def check_channel(samples: Array, info: StreamInfo) -> ChannelReport:
    if not np.isfinite(samples).all():
        return ChannelReport(NOT_FINITE)
    # With unknown limits, a busy signal that keeps returning to its extreme is at a limit.
    busy = len(np.unique(samples)) > 30
    low, high = info.clip or ((samples.min(), samples.max()) if busy else (-np.inf, np.inf))
    # An envelope may rest at zero.
    clipped = float(((samples >= high) | ((samples <= low) & (not info.envelope))).mean())
    hum, mains = (0.0, 0.0) if info.envelope else _hum(samples, info.rate)
    state = GOOD
    if clipped > (0.005 if info.clip else 0.02 + 2 / len(samples)):
        state = CLIPPED
    elif not np.ptp(samples):
        state = FLAT
    elif hum > _MOST_HUM:
        state = HUMMING
    elif info.envelope and is_noise(samples):
        state = NOISY
    return ChannelReport(state, float(samples.mean()), float(samples.std()), clipped, hum, mains)


def doubt_envelope(samples: Array, info: StreamInfo) -> str:
    """What to try if a signal that passes for an envelope rests where raw EMG would."""
    if not (info.envelope and rests_high(samples)):
        return ""
    return (
        f"It rests at about {np.median(samples):.0f}, which is high for an envelope. Contract the "
        "muscle: an envelope rises, and --signal envelope then ends this warning. If the level "
        "stays, this is raw EMG that is sampled too slowly, or an electrode has no contact."
    )


def _hum(samples: Array, rate: float) -> tuple[float, float]:
    power = np.abs(np.fft.rfft((samples - samples.mean()) * np.hanning(len(samples)))) ** 2
    frequencies = np.fft.rfftfreq(len(samples), 1 / rate)
    total = power[frequencies > 10].sum()

    def share(mains: float) -> float:
        distance = np.abs(frequencies[:, None] - mains * np.arange(1, 4)).min(axis=1)
        return float(power[distance <= _HUM_WIDTH_HZ].sum() / total) if total else 0.0

    return max((share(mains), mains) for mains in MAINS_FREQUENCIES)
