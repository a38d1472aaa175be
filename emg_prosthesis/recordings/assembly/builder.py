"""Makes a format's rows into pieces of a recording, and keeps count of what is wrong in them."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.channels import listed
from emg_prosthesis.recordings.assembly.cues import CuedOptions, Cues
from emg_prosthesis.recordings.assembly.labels import LabelMap, spelled
from emg_prosthesis.recordings.limits import MAX_GESTURES, MAX_VALUE
from emg_prosthesis.recordings.options import ReadOptions, choose_rate
from emg_prosthesis.recordings.recording import Contraction, Recording


@dataclass
class _Tally:
    count: int = 0
    first: int = 0

    def add(self, places: Array) -> None:
        if len(places) and not self.count:
            self.first = int(places[0])
        self.count += len(places)


def usable(samples: Array) -> Array:
    """For each row, whether it holds numbers only."""
    return np.asarray((np.abs(samples) <= MAX_VALUE).all(axis=1))


class Builder:
    """`unit` is what the user finds a place in the file by: a line, a row or a sample."""

    def __init__(
        self,
        stated_rate: float | None,
        channels: Sequence[str],
        options: ReadOptions,
        notes: list[str],
        gestures: Mapping[str, str] | None = None,
        unit: str = "sample",
    ) -> None:
        self.rate = choose_rate(stated_rate, options, notes)
        self._channels, self._notes, self._unit = tuple(channels), notes, unit
        self._map = None if options.ignore_labels else LabelMap(options.labels, gestures)
        self._cues = options.cues if isinstance(options, CuedOptions) else None
        self._origin, self._last_cue = np.nan, np.nan
        self._skipped, self._jumps = _Tally(), _Tally()
        self._rows = 0
        self._after_gap = False
        self._current: tuple[str, int | None] = ("", None)
        self._contractions: Counter[str] = Counter()
        self._lengths: Counter[str] = Counter()

    def piece(
        self,
        samples: Array,
        labels: Array | None = None,
        repetitions: Array | None = None,
        jumps: Array | None = None,
        places: Array | None = None,
        starts: Array | None = None,
        times: Array | None = None,
    ) -> Recording:
        """Each array has an entry per row.

        `jumps` marks the rows after a loss, and `starts` those that begin a trial of their own.
        `times` are the seconds by the file's own clock, if it has one.
        """
        if places is None:
            places = np.arange(len(samples)) + self._rows + 1
        good, new_cues = usable(samples), None
        if self._cues and good.any():
            (labels, new_cues), repetitions = self._cued(self._cues, good, times), None
        self._rows += len(samples)
        self._skipped.add(places[~good])
        gaps = np.append(self._after_gap, ~good)
        gaps, self._after_gap = gaps[:-1], bool(gaps[-1])
        if jumps is not None:
            self._jumps.add(places[jumps & good & ~gaps])
            gaps = gaps | jumps
        if starts is not None:
            gaps = gaps | starts
        contractions: tuple[Contraction, ...] = ()
        if labels is not None and self._map and good.any():
            counts = np.full(len(good), "") if repetitions is None else repetitions
            contractions = self._label(
                self._map, labels[good], counts[good], places[good], new_cues
            )
        kept = np.ascontiguousarray(samples[good], dtype=float)
        breaks = tuple(np.flatnonzero(gaps[good]).tolist())
        return Recording(kept, self.rate, self._channels, contractions, breaks)

    def finish(self) -> None:
        unit, skipped, jumps = self._unit, self._skipped, self._jumps
        if skipped.count * 2 > self._rows:
            raise EmgError(
                f"{skipped.count} of {self._rows} {unit}s are torn or lack a number, the first at "
                f"{unit} {skipped.first}. Mend them, or leave the column out with --channels."
            )
        if skipped.count:
            self._notes.append(
                f"Skipped {skipped.count} {unit}{'s' * (skipped.count > 1)} with missing or "
                f"damaged values, the first at {unit} {skipped.first}. No window spans a gap."
            )
        if jumps.count:
            self._notes.append(
                f"The file's time or counter shows {jumps.count} gap{'s' * (jumps.count > 1)}, "
                f"the first before {unit} {jumps.first}. No window spans a gap."
            )
        lengths = self._lengths
        if self._cues and not lengths:
            raise EmgError(
                "Nothing that --events or --schedule names falls within the recording. Give the "
                "times in seconds, from its first sample or by its own clock."
            )
        rare = [repr(name) for name, length in lengths.items() if length < 3]
        if rare and max(lengths.values()) >= 10:
            self._notes.append(
                f"Only a sample or two have the label {listed(rare)}. "
                "If it is mistyped, mend it with --labels WRONG=RIGHT."
            )
        if self._map and self._map.given:
            named = set(self._map.given.values())
            if unnamed := [name for name in lengths if name.isdigit() and name not in named]:
                self._notes.append(f"--labels gives no name for {listed(unnamed)}.")

    def _cued(self, cues: Cues, good: Array, times: Array | None) -> tuple[Array, Array]:
        """Returns each row's label, and for the `good` rows whether another cue starts there."""
        if times is None or cues.in_samples:
            times = (np.arange(len(good)) + self._rows) / (1 if cues.in_samples else self.rate)
            self._origin = 0.0
        elif np.isnan(self._origin):
            self._origin = times[good][0]
        labels, numbers = cues.labels(times, self._origin)
        new = np.diff(numbers[good], prepend=self._last_cue) != 0
        self._last_cue = numbers[good][-1]
        return labels, new

    def _label(
        self, names: LabelMap, labels: Array, repetitions: Array, places: Array, new: Array | None
    ) -> tuple[Contraction, ...]:
        new = np.zeros(len(labels), dtype=bool) if new is None else new
        changes = np.flatnonzero(_changes(labels) | _changes(repetitions) | new[1:]) + 1
        found: list[Contraction] = []
        for start, stop in pairwise([0, *changes.tolist(), len(labels)]):
            try:
                name = names.name(labels[start])
                stated = _repetition(repetitions[start]) if name else None
            except EmgError as error:
                raise EmgError(f"At {self._unit} {places[start]}: {error}") from error
            goes_on = self._current == (name, stated) and not new[start]
            self._current = (name, stated)
            if not name:
                continue
            self._lengths[name] += stop - start
            if len(self._lengths) > MAX_GESTURES:
                raise EmgError(
                    f"There are more than {MAX_GESTURES} different labels. "
                    "Name the right column with --labels column=NAME."
                )
            if goes_on and found:
                found[-1] = replace(found[-1], stop=stop)
                continue
            self._contractions[name] += not goes_on
            number = self._contractions[name] if stated is None else stated
            found.append(Contraction(start, stop, name, number))
        return tuple(found)


def _changes(values: Array) -> Array:
    return np.asarray(values[1:] != values[:-1])


def _repetition(cell: object) -> int | None:
    text = str(cell).strip() and spelled(cell)
    if not text:
        return None
    if match := re.fullmatch(r"(?:[^\W\d]+[#.-]?)?(-?\d{1,15})", text):
        return int(match[1])
    raise EmgError(f"the repetition {text!r} is not a whole number. Mend it or empty it.")
