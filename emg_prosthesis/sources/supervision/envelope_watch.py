"""Deciding whether a live signal is an envelope, when the wearer may be at rest."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.envelope import MIN_RAW_RATE, looks_like_envelope

_WINDOW_SECONDS = 1.5
_AGREEMENTS = 3
#: Raw EMG in converter counts rests near the middle of the range: 128 or more.
_LOWEST_RAW_REST = 120
#: Where it rests on a 10-bit converter or a finer one, and an envelope seldom does.
_HIGH_REST = 400


def swings_round_zero(samples: Array) -> bool:
    """Whether most channels are often negative and rough, as raw EMG is and no envelope."""
    if len(samples) < 10:
        return False
    signed = ((samples < 0).mean(axis=0) > 0.2) & ((samples > 0).mean(axis=0) > 0.1)
    return bool((signed & _is_rough(samples)).mean() >= 0.5)


def rests_high(samples: Array) -> bool:
    """Whether most channels jitter about a level as high as that of raw EMG's offset."""
    if len(samples) < 10:
        return False
    return bool(((np.median(samples, axis=0) >= _HIGH_REST) & _is_rough(samples)).mean() >= 0.5)


def _is_rough(samples: Array) -> Array:
    """One sample says little about the next."""
    return np.asarray(np.diff(samples, axis=0).var(axis=0) > 0.5 * samples.var(axis=0))


class EnvelopeWatch:
    """Guesses from the resting level, and lets the first few contractions correct the guess."""

    def __init__(self, rate: float, first: Array, clip: tuple[float, float] | None = None) -> None:
        self._rate = rate
        self._parts: list[Array] = []
        self._count = 0
        self._rest = (np.inf, 0.0)
        self.envelope = looks_like_envelope(first, rate)
        self._agreements = _AGREEMENTS if rate < MIN_RAW_RATE else 0
        if len(first) and not self.envelope:
            counts = first.min() >= 0 and (first == first.round()).all() and first.any()
            finer = max(1.0, (clip[1] + 1) / 1024) if clip else 1.0
            self.envelope = bool(counts and np.median(first) < _LOWEST_RAW_REST * finer)
            self._weigh(first)

    def add(self, samples: Array) -> None:
        if self._agreements >= _AGREEMENTS:
            return
        self._parts.append(samples)
        self._count += len(samples)
        if self._count >= _WINDOW_SECONDS * self._rate:
            self._weigh(np.concatenate(self._parts))
            self._parts, self._count = [], 0

    def _weigh(self, window: Array) -> None:
        if len(window) < 2 or not np.isfinite(window).all():
            return
        jitter, level = float(np.diff(window, axis=0).std()), float(window.mean())
        self._rest = min(self._rest, (jitter, level))
        if looks_like_envelope(window, self._rate):
            verdict = True
        elif window.min() < 0 or (jitter > 4 * self._rest[0] and level < 1.2 * self._rest[1]):
            # Raw EMG grows in a contraction, but its mean stays where it was.
            verdict = False
        else:
            return
        self._agreements = self._agreements + 1 if verdict == self.envelope else 1
        self.envelope = verdict
