"""A recording at a model's rate.

The filter is causal, like the rest of the pipeline, and lags by ten samples of the lower rate.
The counts run on across pieces and breaks: the first `n` resampled samples were made from the
first `file_samples(n, file_rate, rate)` of the file, which is about `n * file_rate / rate`, and
exactly `n` when the rates agree.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.envelope import MIN_RAW_RATE
from emg_prosthesis.signal.recipe import MAX_RATE

TOLERANCE = 0.01
#: The rate of a sketch's loop differs from run to run, so rates this near are those of one rig.
RIG_TOLERANCE = 0.1
#: What sound at 44.1 kHz is brought down to.
_SOUND_TO = 2000.0
# Surface EMG ends at about 450 Hz, so a recording at this rate holds all that any model uses.
FULL_BAND_RATE = 950.0
_HALF_WIDTH = 10
_BLOCK = 4096


def trainable_rate(rate: float) -> float:
    """The rate of a model for a recording at `rate`."""
    return rate if rate <= MAX_RATE else _SOUND_TO


def is_one_rig(rate: float, other: float) -> bool:
    return max(rate, other) <= (1 + RIG_TOLERANCE) * min(rate, other)


def at_rate(recording: Recording, rate: float) -> Recording:
    """`recording` for a model trained at `rate`: itself, resampled with a note, or an EmgError."""
    return next(stream_at_rate([recording], rate))


def stream_at_rate(pieces: Iterable[Recording], rate: float) -> Iterator[Recording]:
    """`at_rate` for consecutive pieces, one out for each in. A short piece may come out empty."""
    resampler = None
    for piece in pieces:
        if _ratio(piece.rate, rate) == 1:
            yield piece if abs(piece.rate / rate - 1) <= TOLERANCE else replace(piece, rate=rate)
            continue
        if resampler is None:
            if piece.rate < min(rate, FULL_BAND_RATE) and not is_one_rig(piece.rate, rate):
                raise EmgError(
                    f"{piece.name} is sampled at {piece.rate:g} Hz, so it lacks frequencies that "
                    f"a model for {rate:g} Hz uses.\nTrain a model at {piece.rate:g} Hz, or give "
                    "--rate if the recording's rate is wrong."
                )
            resampler = _Resampler(piece.rate, rate)
            note = f"Resampled from {piece.rate:g} Hz to {rate:g} Hz."
            piece = replace(piece, notes=(*piece.notes, note))
        yield resampler.convert(piece)


def file_samples(count: int, file_rate: float, rate: float) -> int:
    """How many of the file's samples the first `count` samples at `rate` have consumed."""
    ratio = _ratio(file_rate, rate)
    return (count - 1) * ratio.denominator // ratio.numerator + 1 if count else 0


def _ratio(file_rate: float, rate: float) -> Fraction:
    # A slow envelope has no frequencies to keep in place, and the filter would delay it for long.
    slow = min(file_rate, rate) < MIN_RAW_RATE and is_one_rig(file_rate, rate)
    if slow or abs(file_rate / rate - 1) <= TOLERANCE:
        return Fraction(1)
    if rate < file_rate:
        return 1 / Fraction(file_rate / rate).limit_denominator(1000)
    return Fraction(rate / file_rate).limit_denominator(1000)


class _Resampler:
    """A polyphase windowed sinc that carries its state from piece to piece."""

    def __init__(self, file_rate: float, rate: float) -> None:
        self._rate = rate
        self._up, self._down = _ratio(file_rate, rate).as_integer_ratio()
        stretch = max(1.0, self._down / self._up)
        ages = np.arange(int(2 * _HALF_WIDTH * stretch) + 1)
        offsets = (ages[:, None] + np.arange(self._up) / self._up) / stretch - _HALF_WIDTH
        window = np.i0(5 * np.sqrt(np.clip(1 - (offsets / _HALF_WIDTH) ** 2, 0, None)))
        taps = np.sinc(offsets) * window
        # Each phase sums to one, or a converter's offset would come out as a tone.
        self._taps = taps / taps.sum(axis=0)
        self._history: Array | None = None
        self._consumed = 0
        self._pending_break = False

    def convert(self, piece: Recording) -> Recording:
        origin = self._consumed

        def index(sample: int) -> int:
            return self._made(origin + sample) - self._made(origin)

        parts = [np.empty((0, piece.samples.shape[1]))]
        starts = set(piece.breaks)
        for start, stop in pairwise(sorted({0, *starts, len(piece.samples)})):
            if start in starts:
                self._history = None
            for first in range(start, stop, _BLOCK):
                parts.append(self._filter(piece.samples[first : min(first + _BLOCK, stop)]))
        samples = np.concatenate(parts)
        breaks = {index(start) for start in starts} | ({0} if self._pending_break else set())
        self._pending_break = len(samples) in breaks
        labels = (replace(c, start=index(c.start), stop=index(c.stop)) for c in piece.contractions)
        return replace(
            piece,
            samples=samples,
            rate=self._rate,
            breaks=tuple(sorted(breaks - {len(samples)})),
            contractions=tuple(label for label in labels if label.start < label.stop),
        )

    def _made(self, consumed: int) -> int:
        return -(-consumed * self._up // self._down)

    def _filter(self, samples: Array) -> Array:
        length = len(self._taps)
        if self._history is None:
            self._history = np.repeat(samples[:1], length, axis=0)
        known = np.concatenate([self._history, samples]).astype(float)
        made = np.arange(self._made(self._consumed), self._made(self._consumed + len(samples)))
        newest, phase = np.divmod(made * self._down, self._up)
        newest += length - self._consumed
        result = np.zeros((len(made), samples.shape[1]))
        for age, taps in enumerate(self._taps):
            result += taps[phase, None] * known.take(newest - age, axis=0)
        self._history = known[-length:]
        self._consumed += len(samples)
        return result
