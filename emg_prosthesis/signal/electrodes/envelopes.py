"""The faults of an envelope sensor. It may well be flat, and it carries no hum."""

from collections.abc import Iterable

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.electrodes.states import (
    CLIPPED,
    FLAT,
    JUMPING,
    NOISY,
    NOT_FINITE,
    Reference,
)

# An envelope that stays at its upper limit for longer than this is stuck there.
_LONGEST_SATURATION_SECONDS = 10.0
# A jump is a change within this time, or from one sample to the next.
_JUMP_SECONDS = 0.01
# Each is a factor on what the calibration saw, and the least share of the swing that is a fault.
_JUMP, _ZIGZAG = (2.0, 0.3), (3.0, 0.06)
# A jump to this many swings above rest stays a fault until the level has come down.
_TOO_HIGH = 1.5
# A sensor that has lost its power falls below this share of its resting level.
_DEAD = 0.25


def swings(reference: Reference) -> Array:
    """Return how far each channel rises. One that hardly does is judged by the others."""
    rises = np.subtract(reference.loud, reference.quiet)
    return np.maximum(rises, 0.25 * rises.max() + 1e-30)


def is_noise(samples: Array) -> bool:
    """Tell whether one channel's level is large and has nothing to do with the one before it.

    A muscle's envelope is smooth, and a resting one wavers by only a few steps of its converter.
    """
    samples = samples[np.isfinite(samples)]
    if len(samples) < 20 or len(values := np.unique(samples)) < 2:
        return False
    change, spread = np.median(np.abs(np.diff(samples))), np.ptp(np.percentile(samples, [2, 98]))
    is_large = change > 0.15 * abs(np.median(samples)) and change > 20 * np.diff(values).min()
    return bool(is_large and change > 0.2 * spread)


class EnvelopeChecks:
    """It judges the newest `span` samples of each window."""

    def __init__(self, rate: float, window: int, span: int, step: int) -> None:
        self._span = span
        self.jump_lag = min(max(1, round(_JUMP_SECONDS * rate)), window - 1)
        self.jump_span = min(step + self.jump_lag, window)
        self.longest_saturation = _LONGEST_SATURATION_SECONDS * rate
        self.use_reference(None)
        self.reset()

    def reset(self) -> None:
        """Forget the signal so far."""
        #: For each channel, this is the sample until which it may stay at its upper limit.
        self._saturation_ends: Array | float = -np.inf
        self._jumped_high: Array | bool = False

    def use_reference(self, reference: Reference | None) -> None:
        """Judge against a calibration. With None, only gross faults show."""
        self.calibrated = reference is not None
        if reference is not None:
            rest, swing = np.array(reference.quiet), swings(reference)
            self.largest_jump = swing * max(_JUMP[0] * reference.steepest, _JUMP[1])
            self.largest_zigzag = swing * max(_ZIGZAG[0] * reference.roughest, _ZIGZAG[1])
            self.too_high = rest + _TOO_HIGH * swing
            # A resting level near zero cannot be told from a dead sensor's.
            self.dead = np.where(rest > 0.05 * swing, _DEAD * rest, -np.inf)

    def states(self, raw: Array, sample: Array, rails: tuple[float, ...]) -> Array:
        """Return each electrode's state in (windows, channels, samples) that end at `sample`."""
        tail, states = raw[..., -self._span :], np.zeros(raw.shape[:2], dtype=np.uint8)
        if self.calibrated:
            states[tail.max(axis=-1) < self.dead] = FLAT
            states[self._jumping(raw)] = JUMPING
            states[_zigzag(tail) > self.largest_zigzag] = NOISY
        if rails:
            states[self._stuck_at_limit(raw, sample, *rails)] = CLIPPED
        states[np.isnan(tail).any(axis=-1)] = NOT_FINITE
        return states

    def measure(self, signals: Iterable[Array]) -> Reference | None:
        """Return the reference for these (samples, channels), which are mostly healthy."""
        levels, jumps, zigzags = [], [], []
        for samples in signals:
            if count := len(samples) // self._span:
                spans = samples[: count * self._span].reshape(count, self._span, -1).swapaxes(1, 2)
                sound = spans[np.isfinite(spans).all(axis=(1, 2))]
                levels.append(sound.mean(axis=-1))
                zigzags.append(_zigzag(sound))
                with np.errstate(invalid="ignore"):
                    changes = np.abs(samples[self.jump_lag :] - samples[: -self.jump_lag])
                jumps.append(np.nan_to_num(changes, posinf=0).max(axis=0, initial=0))
        if not sum(map(len, levels)):
            return None
        quiet, loud = (
            tuple(row) for row in np.percentile(np.vstack(levels), [5, 99], axis=0).tolist()
        )
        swing = swings(Reference(quiet, loud, ()))
        steepest = float((np.max(jumps, axis=0) / swing).max())
        roughest = float((np.percentile(np.vstack(zigzags), 99, axis=0) / swing).max())
        return Reference(quiet, loud, (0.0,) * len(quiet), steepest, roughest)

    def _jumping(self, raw: Array) -> Array:
        newest = raw[..., -self.jump_span :]
        jumps = np.abs(newest[..., self.jump_lag :] - newest[..., : -self.jump_lag]).max(axis=-1)
        jumping, high = jumps > self.largest_jump, raw[..., -1] > self.too_high
        if jumping.any() or np.any(self._jumped_high):
            for row in range(len(raw)):
                self._jumped_high = high[row] & (jumping[row] | self._jumped_high)
                jumping[row] |= self._jumped_high
        return np.asarray(jumping)

    def _stuck_at_limit(self, raw: Array, sample: Array, low: float, high: float) -> Array:
        """Tell a shorted lead, which jumps and stays, from a contraction, which climbs and ends."""
        at_limit = raw >= high
        jumped = np.asarray((at_limit[..., 1:] & (raw[..., :-1] < (low + high) / 2)).any(axis=-1))
        stuck = np.asarray(at_limit[..., -self._span :].all(axis=-1))
        for row, now in enumerate(sample):
            ends = np.where(
                at_limit[row, :, -1], self._saturation_ends, now + self.longest_saturation
            )
            self._saturation_ends = np.where(jumped[row], -np.inf, ends)
            stuck[row] &= now > self._saturation_ends
        return stuck


def _zigzag(spans: Array) -> Array:
    """Return how far the level goes to and fro in each sample, beyond where it gets to."""
    travelled = np.abs(np.diff(spans)).sum(axis=-1)
    return (travelled - np.abs(spans[..., -1] - spans[..., 0])) / (spans.shape[-1] - 1)
