"""Looks at the start of a recording, mends what is plainly misread, and tells of what may be."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.arrangement import SAMPLES, Arrangement
from emg_prosthesis.recordings.assembly.channels import listed
from emg_prosthesis.recordings.assembly.signal_names import derived
from emg_prosthesis.recordings.checks.encodings import lost_sign_bits, turns_in, with_sign
from emg_prosthesis.recordings.checks.other_signals import copied, held_axes
from emg_prosthesis.recordings.checks.plausibility import ENOUGH_ROWS, find_doubts, studied_rows
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.envelope import MIN_RAW_RATE

_SHORT_ROUND = 3


def screened(
    pieces: Iterator[Recording], name: str, options: ReadOptions, notes: list[str], strict: bool
) -> Iterator[Recording]:
    """Yields the pieces, mended. With `strict`, what is surely no EMG is refused."""
    pieces = (piece for piece in pieces if len(piece.samples))
    start = [first := next(pieces)]
    if first.synthetic:
        yield from chain(start, pieces)
        return
    wanted = studied_rows(len(first.channels))
    rows = len(first.samples)
    while rows < wanted and (piece := next(pieces, None)):
        start.append(piece)
        rows += len(piece.samples)
    samples = np.concatenate([piece.samples[:wanted] for piece in start])[:wanted]
    bits, kept = 0, list(range(len(first.channels)))
    if len(samples) >= ENOUGH_ROWS:
        with np.errstate(all="ignore"):
            bits = _sign_bits(samples, options, notes)
            samples = with_sign(samples, bits) if bits else samples
            if not options.channels:
                kept = _electrodes(samples, first.channels, notes)
            if len(kept) == 1 and not options.layout:
                _check_turns(samples[:, kept[0]], first.rate, name, notes)
    channels = tuple(first.channels[index] for index in kept)
    for doubt in find_doubts(samples[:, kept], channels, options):
        if strict and doubt.certain:
            raise EmgError(f"{name}: {doubt.text}")
        notes.append(doubt.text)
    for piece in chain(start, pieces):
        if channels != piece.channels:
            piece = replace(piece, samples=piece.samples.take(kept, axis=1), channels=channels)
        yield replace(piece, samples=with_sign(piece.samples, bits)) if bits else piece


def _sign_bits(samples: Array, options: ReadOptions, notes: list[str]) -> int:
    arrangement = Arrangement.parse(options.layout)
    if arrangement.kind == SAMPLES or arrangement.binary or not (bits := lost_sign_bits(samples)):
        return 0
    notes.append(
        f"The values are signed numbers that were saved without their sign, so {2**bits - 1} is "
        "read as -1. To keep them as they stand, give --layout samples."
    )
    return bits


def _electrodes(samples: Array, names: tuple[str, ...], notes: list[str]) -> list[int]:
    axes = [index for index in held_axes(samples) if "emg" not in names[index].lower()]
    kinds = {
        "derived from other channels": sorted({*derived(names), *copied(samples)}),
        "a motion sensor, whose axes change together and more slowly": axes,
    }
    kept = [index for index in range(len(names)) if not any(index in own for own in kinds.values())]
    for kind, own in kinds.items():
        if own and kept:
            left = listed([names[index] for index in own], 6)
            notes.append(f"Left out as {kind}: {left}. To override this, name the --channels.")
    return kept or list(range(len(names)))


def _check_turns(column: Array, rate: float, name: str, notes: list[str]) -> None:
    if (count := turns_in(column)) == 1:
        return
    text = (
        f"{count} channels seem to take turns in the one column. Take them apart with "
        f"--layout turns:{count}. If it is one channel, give --layout samples."
    )
    # Hum makes the same pattern if it repeats in so many samples. That is common in raw EMG.
    may_be_hum = count > _SHORT_ROUND or (np.abs(np.array([50, 60]) * count / rate - 1) < 0.1).any()
    if rate < MIN_RAW_RATE or not may_be_hum:
        raise EmgError(f"{name}: {text}")
    notes.append(text)
