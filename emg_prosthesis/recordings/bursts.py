"""Splits a label that covers several contractions and the pauses between them.

Most people record one file for each gesture, and mark nothing in it. Learned as it stands, such a
file teaches the hand to move at rest.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.recordings.amplitudes import Amplitudes
from emg_prosthesis.recordings.assembly.channels import listed
from emg_prosthesis.recordings.limits import PIECE_VALUES
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.signal.contractions import find_contractions

# Effort runs from 0 in the pauses to 1 in a usual contraction. Between these two it is unlabelled.
_EFFORT, _PAUSE = 0.4, 0.35
# These are seconds.
_SHORTEST_STRETCH, _SHORTEST_BURST, _SHORTEST_PAUSE, _LONGEST_DIP = 4.0, 0.35, 0.35, 0.3
_MARGIN, _LONG_STRETCH = 0.1, 10.0
# Contractions must be this many times as strong as the pauses. Less is enough in a stretch too long
# for one contraction, and less again once most stretches have shown how the recording was made.
_PLAIN_CONTRAST, _LASTING_CONTRAST, _FAINT_CONTRAST = 3.0, 2.2, 1.5
# What lasts less than this share of a usual contraction is none.
_TWITCH = 0.25
# The pauses between the first contraction and the last must take this share of that time.
_LEAST_PAUSING = 0.06

# Amplitudes below this share of a contraction's are all equally quiet.
_FLOOR = 0.01

#: A start and a stop.
Run = tuple[int, int]


@dataclass(frozen=True)
class _Alternation:
    """The bursts and the pauses of one stretch, in samples."""

    bursts: list[Run]
    pauses: list[Run]
    is_plain: bool


@dataclass(frozen=True)
class Found:
    """A recording's labels after the search, and how many bursts of each gesture are new."""

    contractions: tuple[Contraction, ...]
    counts: dict[str, int]
    #: The gestures of long stretches in which no pauses were found, although the others have them.
    unsplit: tuple[str, ...] = ()

    @property
    def notes(self) -> list[str]:
        counts = listed([f"{count} of {gesture}" for gesture, count in self.counts.items()], 12)
        found = (
            f"Effort and pauses alternate under one label. Contractions found: {counts}. The "
            "pauses count as rest. See them with inspect --plot, or switch this off with "
            "--no-bursts."
        )
        missed = (
            f"No pauses were found in {listed(self.unsplit)}, so all of it counts as that gesture. "
            "If it has pauses, the hand will move in them: give --schedule or --events."
        )
        return [found] * bool(self.counts) + [missed] * bool(self.unsplit)


def with_bursts(recordings: Sequence[Recording]) -> list[Recording]:
    """Labels the bursts of each recording that has any, and notes what was found."""
    measured = [(each.contractions, _amplitudes(each)) for each in recordings]
    return [
        replace(each, contractions=found.contractions, notes=(*each.notes, *found.notes))
        if found.notes
        else each
        for each, found in zip(recordings, find_bursts(measured), strict=True)
    ]


def find_bursts(recordings: Sequence[tuple[Sequence[Contraction], Amplitudes]]) -> list[Found]:
    """Searches each recording's labels, given its amplitudes."""
    alternations = [
        {label: found for label in labels if (found := _alternation(label, amplitudes))}
        for labels, amplitudes in recordings
    ]
    plain = sum(found.is_plain for own in alternations for found in own.values())
    searched = sum(_is_long(label, own.rate) for labels, own in recordings for label in labels)
    if not plain or 2 * plain < searched:
        sure = ({label: a for label, a in own.items() if _is_sure(a)} for own in alternations)
        return [_relabelled(labels, own) for (labels, _), own in zip(recordings, sure, strict=True)]
    results = []
    for (labels, amplitudes), own in zip(recordings, alternations, strict=True):
        long = (c for c in labels if _is_long(c, amplitudes.rate, _LONG_STRETCH) and c not in own)
        unsplit = tuple(dict.fromkeys(label.gesture for label in long))
        results.append(replace(_relabelled(labels, own), unsplit=unsplit))
    return results


def _is_sure(alternation: _Alternation) -> bool:
    """Among many steady contractions, one with a lapse or two is only one that was badly held."""
    return alternation.is_plain and len(alternation.bursts) > 3


def _is_long(label: Contraction, rate: float, seconds: float = _SHORTEST_STRETCH) -> bool:
    return label.gesture != REST and label.stop - label.start >= seconds * rate


def _amplitudes(recording: Recording) -> Amplitudes:
    amplitudes = Amplitudes(recording.rate)
    stops = (label.stop for label in recording.contractions if _is_long(label, recording.rate))
    size = max(1, PIECE_VALUES // len(recording.channels))
    for start in range(0, max(stops, default=0), size):
        amplitudes.add(recording.samples[start : start + size])
    return amplitudes


def _alternation(label: Contraction, amplitudes: Amplitudes) -> _Alternation | None:
    if not _is_long(label, amplitudes.rate):
        return None
    first, levels = amplitudes.between(label.start, label.stop)
    effort, contrast = _effort(levels)
    if contrast < _FAINT_CONTRAST:
        return None
    bursts, pauses = _bursts_and_pauses(levels, effort, amplitudes.length / amplitudes.rate)
    if len(bursts) < 2:
        return None
    begin, end = bursts[0][0], bursts[-1][1]
    pausing = sum(stop - start for start, stop in pauses if begin < start < end)
    if pausing < _LEAST_PAUSING * (end - begin):
        return None

    def in_samples(runs: list[Run]) -> list[Run]:
        return [(first + a * amplitudes.length, first + b * amplitudes.length) for a, b in runs]

    lasts = len(bursts) > 2 and _is_long(label, amplitudes.rate, _LONG_STRETCH)
    is_plain = contrast >= (_LASTING_CONTRAST if lasts else _PLAIN_CONTRAST)
    return _Alternation(in_samples(bursts), in_samples(pauses), is_plain)


def _bursts_and_pauses(levels: Array, effort: Array, step: float) -> tuple[list[Run], list[Run]]:
    """Returns runs of rows, which come every `step` seconds."""
    found = np.zeros(len(effort), dtype=bool)
    for span in find_contractions(levels, step):
        found[span.start : span.stop] = True
    # The finder also gives the weak start and end of a movement, which look like other gestures.
    strong = effort > _EFFORT
    for start, stop in _runs(~strong, 0):
        inside = start > 0 and stop < len(strong)
        strong[start:stop] = inside and (stop - start) * step < _LONGEST_DIP
    bursts = [run for run in _runs(strong, _SHORTEST_BURST / step) if found[slice(*run)].any()]
    if not bursts:
        return [], []
    # A twitch in a pause, such as the movement back to rest, is to move nothing.
    twitch = _TWITCH * float(np.quantile([stop - start for start, stop in bursts], 0.75))
    bursts = [(start, stop) for start, stop in bursts if stop - start > twitch]
    quiet, margin = effort < _PAUSE, round(_MARGIN / step)
    for start, stop in _runs(~quiet, 0):
        quiet[start:stop] = stop - start <= twitch
    for start, stop in bursts:
        quiet[max(0, start - margin) : stop + margin] = False
    return bursts, _runs(quiet, _SHORTEST_PAUSE / step)


def _effort(levels: Array) -> tuple[Array, float]:
    """Returns each row's effort, and how many times as strong a contraction is as a pause.

    A channel counts by how far it rises and falls with the others, whatever its gain. A muscle that
    works throughout, such as one that holds the wrist up, then counts for little.
    """
    high = np.percentile(levels, 90, axis=0).mean()
    if not high:
        return np.zeros(len(levels)), 1.0
    logs = np.log(levels + _FLOOR * high)
    direction = np.linalg.eigh(np.atleast_2d(np.cov(logs.T)))[1][:, -1]
    weights = np.square(np.maximum(direction * np.sign(direction.sum() or 1), 0))
    strength = np.exp(logs @ weights / weights.sum())
    # The weak rows and the strong ones are parted where that explains the most.
    ordered = np.sort(np.minimum(strength, np.percentile(strength, 95)))
    counts, deviations = np.arange(1, len(ordered)), np.log(ordered) - np.log(ordered).mean()
    explained = np.cumsum(deviations)[:-1] ** 2 / (counts * counts[::-1])
    pause, usual = (float(np.median(part)) for part in np.split(ordered, [explained.argmax() + 1]))
    return (strength - pause) / ((usual - pause) or 1), usual / pause


def _runs(marked: Array, shortest: float) -> list[Run]:
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [(start, stop) for start, stop in edges if stop - start >= shortest]


def _relabelled(labels: Sequence[Contraction], split: dict[Contraction, _Alternation]) -> Found:
    """Each burst is a new repetition, and so are the pauses that lead up to it."""
    if not split:
        return Found(tuple(labels), {})
    result = [label for label in labels if label not in split]
    last, counts = Counter[str](), Counter[str]()
    for label in result:
        last[label.gesture] = max(last[label.gesture], label.repetition)
    for label, own in split.items():
        gesture, starts = label.gesture, [start for start, _ in own.bursts]
        for number, run in enumerate(own.bursts, last[gesture] + 1):
            result.append(Contraction(*run, gesture, number))
        for run in own.pauses:
            number = last[REST] + 1 + int(np.searchsorted(starts, run[0]))
            result.append(Contraction(*run, REST, number))
        last.update({gesture: len(starts), REST: len(starts) + 1})
        counts[gesture] += len(starts)
    return Found(tuple(sorted(result, key=lambda label: label.start)), dict(counts))
