"""Electrode faults, told from the raw signal's newest 150 ms."""

from collections.abc import Iterable

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.electrodes.envelopes import EnvelopeChecks
from emg_prosthesis.signal.electrodes.states import (
    CLIPPED,
    FLAT,
    GOOD,
    HUMMING,
    LIFTED,
    NOT_FINITE,
    Reference,
)
from emg_prosthesis.signal.features.base import row_products
from emg_prosthesis.signal.filters import MAINS_FREQUENCIES
from emg_prosthesis.signal.windows import decision_step

_SPAN_SECONDS = 0.15
# The filters ring after a fault, so an electrode counts as bad for this much longer.
_RECOVERY_SECONDS = 0.3
# The share of its samples that a strong contraction can put at the converter's limits: by itself,
# and when another electrode confirms the contraction.
_SATURATED_ALONE, _SATURATED_CONFIRMED = 0.6, 0.85


class ElectrodeMonitor:
    def __init__(self, rate: float, window: int, envelope: bool, step: int = 0) -> None:
        step = step or decision_step(rate)
        self.span = min(window, max(2, round(_SPAN_SECONDS * rate)))
        self.recovery = _RECOVERY_SECONDS * rate
        self.envelope = EnvelopeChecks(rate, window, self.span, step) if envelope else None
        # A short span has more of its samples at its own extremes by chance.
        self.most_at_extremes = 0.2 * self.span + 8
        phase = 2 * np.pi * np.outer(np.arange(self.span) / rate, MAINS_FREQUENCIES)
        waves = np.column_stack([np.ones(self.span), np.sin(phase), np.cos(phase)])
        self.basis = np.linalg.qr(waves)[0]
        #: The converter's lowest and highest value, if known.
        self.rails: tuple[float, ...] = ()
        self.use_reference(None)
        self.reset()

    def reset(self) -> None:
        self._last_fault: tuple[Array, Array] | None = None
        if self.envelope:
            self.envelope.reset()

    def use_reference(self, reference: Reference | None) -> None:
        """Judge against a calibration. With None, only gross faults show."""
        if self.envelope:
            self.envelope.use_reference(reference)
            return
        self._calibrated = reference is not None
        reference = reference or Reference((0.0,), (np.inf,), (0.0,))
        quiet, loud, hum = map(np.array, (reference.quiet, reference.loud, reference.hum))
        # The limits are energies over the span. The other channels count too, because a band
        # that has been turned puts each electrode over another's muscle.
        faintest = 0.1 * np.min(quiet[quiet > 0], initial=np.inf)
        self.flat = self.span * np.where(quiet > 0, faintest**2, -1.0 if self._calibrated else 0)
        self.active = self.span * (4 * np.maximum(quiet, 0.05 * loud * (quiet == 0))) ** 2
        self.lifted = self.span * np.minimum(6 * loud.max(), 25 * loud) ** 2
        self.humming = self.span * np.maximum(loud if self._calibrated else 0, 3 * hum) ** 2
        self._suspicious = np.minimum(self.lifted, self.humming)

    def check(self, raw: Array, sample: Array) -> Array:
        """The state of each electrode in (windows, channels, samples) that end at `sample`."""
        if self.envelope:
            states = self.envelope.states(raw, sample, self.rails)
        else:
            tail, states = raw[..., -self.span :], np.zeros(raw.shape[:2], dtype=np.uint8)
            energy, waves = self._energies(tail)
            at_top = tail == np.maximum.reduce(tail, axis=-1, keepdims=True)
            at_extremes = at_top | (tail == np.minimum.reduce(tail, axis=-1, keepdims=True))
            sound = (energy > self.flat) & (energy < self._suspicious)
            # A quick look at all the channels together, of which each has two extremes anyway.
            piled_up = np.count_nonzero(at_extremes) - 2 * (sound.size - 1) > self.most_at_extremes
            if piled_up or np.count_nonzero(sound) < sound.size:
                clipped = self._clipped(tail, at_top, at_extremes, energy)
                self._name_faults(states, tail, clipped, energy, row_products(waves, waves))
            elif self._last_fault is None:
                return states
        if self._last_fault is not None or states.any():
            return self._with_recovery(states, sample)
        return states

    def measure(self, signals: Iterable[Array]) -> Reference | None:
        """The reference for these (samples, channels), which are taken to be mostly healthy."""
        if self.envelope:
            return self.envelope.measure(signals)
        energies, hums = [], []
        for samples in signals:
            count = len(samples) // self.span
            spans = samples[: count * self.span].reshape(count, self.span, samples.shape[1])
            with np.errstate(all="ignore"):
                energy, waves = self._energies(spans[:: count // 2000 + 1].swapaxes(1, 2))
                energies.append(energy)
                hums.append(row_products(waves, waves))
        sizes, hum = (
            np.sqrt(np.nan_to_num(np.concatenate(found), posinf=0).clip(0) / self.span)
            for found in (energies, hums)
        )
        if not len(sizes):
            return None
        quiet = [
            np.percentile(column[column > 0], 2) if (column > 0).mean() > 0.9 else 0.0
            for column in sizes.T
        ]
        loud, hum = np.percentile([sizes, hum], 99, axis=1)
        return Reference(tuple(map(float, quiet)), tuple(loud.tolist()), tuple(hum.tolist()))

    def _energies(self, tail: Array) -> tuple[Array, Array]:
        """The energy about the mean, and the part of the signal at mains frequencies."""
        shifted = tail - tail[..., :1]
        parts = shifted @ self.basis
        return row_products(shifted, shifted) - np.square(parts[..., 0]), parts[..., 1:]

    def _clipped(self, tail: Array, at_top: Array, at_extremes: Array, energy: Array) -> Array:
        clipped = at_extremes.sum(axis=-1) > self.most_at_extremes
        if clipped.any():
            clipped &= ~_is_held(tail, at_extremes)
            clipped &= ~_is_saturated(at_top, at_extremes, energy > self.active)
        return clipped

    def _name_faults(
        self, states: Array, tail: Array, clipped: Array, energy: Array, hum: Array
    ) -> None:
        states[energy > self.lifted] = LIFTED
        pure = (hum > 0.98 * energy) & (hum > self.humming)
        states[pure | ((hum > 0.7 * energy) & (hum > 25 * self.humming) & self._calibrated)] = (
            HUMMING
        )
        # A quiet signal from a coarse converter also sits at its extremes.
        if self._calibrated:
            states[clipped & (energy > self.active)] = CLIPPED
        elif clipped.any():
            states[clipped & ((np.diff(np.sort(tail), axis=-1) > 0).sum(axis=-1) > 12)] = CLIPPED
        flat = energy <= self.flat
        states[flat] = FLAT
        for rail in self.rails:
            states[flat & (tail[..., -1] == rail)] = CLIPPED
        states[np.isnan(energy)] = NOT_FINITE

    def _with_recovery(self, states: Array, sample: Array) -> Array:
        last, until = self._last_fault or (states[0].copy(), np.full(states.shape[1], -np.inf))
        for row, now in zip(states, sample, strict=True):
            bad = row != GOOD
            last[bad], until[bad] = row[bad], now + self.recovery
            row[:] = np.where(now <= until, last, GOOD)
        self._last_fault = (last, until) if states[-1].any() else None
        return states


def _is_saturated(at_top: Array, at_extremes: Array, active: Array) -> Array:
    """A strong contraction swings quickly between both limits, and spends time between them.

    A broken channel leans on one limit, dwells at each in turn, or hardly leaves them.
    """
    count, length = at_extremes.sum(axis=-1), at_extremes.shape[-1]
    both_limits = np.abs(at_top.sum(axis=-1) - 0.5 * count) < 0.35 * count
    visits = (at_top[..., 1:] & ~at_top[..., :-1]).sum(axis=-1)
    confirmed = active.sum(axis=-1, keepdims=True) > active
    most = np.where(confirmed, _SATURATED_CONFIRMED, _SATURATED_ALONE)
    return both_limits & (visits >= 3) & (count < most * length)


def _is_held(tail: Array, at_extremes: Array) -> Array:
    """A sensor that is read faster than it samples repeats every value, not only its extremes."""
    between = ~at_extremes[..., 1:]
    repeats = between & (tail[..., 1:] == tail[..., :-1])
    return repeats.sum(axis=-1) > np.maximum(0.5 * between.sum(axis=-1), 0.1 * tail.shape[-1])
