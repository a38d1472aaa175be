"""The last defence against a misread file: whether each channel looks like EMG or an envelope."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.recordings.assembly.arrangement import Arrangement
from emg_prosthesis.recordings.assembly.channels import listed
from emg_prosthesis.recordings.checks.other_signals import slow_axes
from emg_prosthesis.recordings.options import ReadOptions

_STUDIED_ROWS, _STUDIED_VALUES = 8192, 1 << 19
ENOUGH_ROWS = 50
_LONGEST_LAG = 32
_SNIPPET = 24
_THOUSANDS = (
    "{} jumps between hundreds and about one, as if 1.023 stood for 1023. "
    "Save the file without thousands separators, or choose others with --channels."
)


@dataclass(frozen=True)
class Suspicion:
    text: str
    #: No sensor gives this, and the user has not asked for it, so it is not to be trained on.
    certain: bool


def studied_rows(channels: int) -> int:
    """How much of a recording's start is looked at."""
    return min(_STUDIED_ROWS, _STUDIED_VALUES // channels)


def find_doubts(samples: Array, names: tuple[str, ...], options: ReadOptions) -> list[Suspicion]:
    """A constant channel is none: it may be a dead electrode, and training does without it."""
    samples = samples[: studied_rows(len(names))]
    arranged = Arrangement.parse(options.layout).kind
    with np.errstate(all="ignore"):
        if not (arranged or options.channels) and (doubt := _doubt_rows(samples)):
            return [doubt]
        if len(samples) < ENOUGH_ROWS:
            return []
        found = [*_ramps(samples), *_copies(samples, names), *_motion(samples, names)]
        if split := [names[index] for index in _split_at_a_thousand(samples)]:
            return [Suspicion(_THOUSANDS.format(listed(split, 4)), certain=not options.channels)]
    wrong = {index for index, _, _ in found}
    others = [name for index, name in enumerate(names) if index not in wrong]
    fix = "Check --layout, and choose the electrodes with --channels."
    if 0 < len(others) <= 8:
        fix = f"Leave it out with --channels {','.join(others)!r}."
    reasons: dict[tuple[str, bool], list[str]] = {}
    for index, reason, certain in found:
        reasons.setdefault((reason, certain and not options.channels), []).append(names[index])
    return [
        Suspicion(f"{listed(own, 4)} {_agreeing(reason, own)}, and not like EMG. {fix}", certain)
        for (reason, certain), own in list(reasons.items())[:4]
    ]


def _agreeing(reason: str, names: list[str]) -> str:
    return reason.replace("looks", "each look", 1) if len(names) > 1 else reason


def _ramps(samples: Array) -> Iterator[tuple[int, str, bool]]:
    """Times and counters, whichever way they run and however often they start again."""
    steps = np.diff(samples, axis=0)
    up, down = (steps > 0).sum(axis=0), (steps < 0).sum(axis=0)
    most, fewest = np.maximum(up, down), np.minimum(up, down)
    for index in np.flatnonzero((most >= ENOUGH_ROWS - 1) & (fewest <= most / 2.9)):
        moves = steps[:, index][steps[:, index] != 0]
        usual = np.median(moves)
        even = (np.abs(moves - usual) <= 0.01 * abs(usual)).mean() >= 0.74
        # An envelope also falls by single counts, but it rests in between and climbs unevenly.
        if even and len(moves) > 0.9 * len(steps):
            yield int(index), "looks like a counter", True
        elif down[index] <= up[index] / 200:
            yield int(index), "looks like a ramp or a time", True


def _copies(samples: Array, names: tuple[str, ...]) -> Iterator[tuple[int, str, bool]]:
    """Channels that repeat another, at once or some samples later, as sliding windows do."""
    usable = samples[_LONGEST_LAG : max(_LONGEST_LAG + _SNIPPET + 1, 2000)]
    if len(usable) <= _SNIPPET:
        return
    moves = (np.diff(usable, axis=0) != 0).sum(axis=1)
    start = _LONGEST_LAG + int(np.convolve(moves, np.ones(_SNIPPET), "valid").argmax())
    now: dict[bytes, list[int]] = {}
    for index, snippet in enumerate(samples[start : start + _SNIPPET].T):
        if len(set(snippet)) > 3:
            now.setdefault(snippet.tobytes(), []).append(index)
    told = set()
    for lag in range(_LONGEST_LAG + 1):
        for source, snippet in enumerate(samples[start - lag : start - lag + _SNIPPET].T):
            for copy in now.get(snippet.tobytes(), ()):
                if copy in told or copy == source or (not lag and copy < source):
                    continue
                if (samples[lag:, copy] == samples[: len(samples) - lag, source]).mean() > 0.9:
                    told.add(copy)
                    # One sensor may be wired to two inputs, which does no harm.
                    kind = (
                        "a delayed copy of another channel" if lag else f"a copy of {names[source]}"
                    )
                    yield copy, f"looks like {kind}", bool(lag)


def _split_at_a_thousand(samples: Array) -> list[int]:
    """Channels of whole numbers below a thousand, and fractions where the thousands should be."""
    sizes, whole = np.abs(samples), samples % 1 == 0
    hundreds = (whole & (sizes >= 500) & (sizes < 1000)).sum(axis=0)
    small = (~whole & (sizes > 1) & (sizes < 66)).sum(axis=0)
    others = (sizes >= 1000).any(axis=0) | (small < (~whole).sum(axis=0))
    return list(map(int, np.flatnonzero((hundreds >= 5) & (small >= 5) & ~others)))


def _motion(samples: Array, names: tuple[str, ...]) -> Iterator[tuple[int, str, bool]]:
    for index in slow_axes(samples):
        if "emg" not in names[index].lower():
            yield index, "looks like a slow sensor, such as an accelerometer", False


def _doubt_rows(samples: Array) -> Suspicion | None:
    """Whether a row holds more than one sample."""
    rows, width = samples.shape
    plain = "If each row is one sample, give --layout samples."
    if width >= 6 and rows >= ENOUGH_ROWS:
        channels, distinct = _period(samples)
        follows = channels > 0 and (_follows_on(samples, channels) or _swells(samples))
        if channels > 1 and (distinct or follows):
            return Suspicion(
                f"Each row seems to pack {width // channels} samples of {channels} channels. "
                f"Unpack them with --layout packed:{channels}. {plain}",
                certain=distinct and width >= 16,
            )
        # A band of up to 32 electrodes may show one of the two signs by chance.
        if follows or (channels == 1) + _runs_along_rows(samples) >= (1 if width > 32 else 2):
            return Suspicion(
                f"The {width} columns look like successive samples of one channel. If each row "
                f"is a trial, give --layout trials; if they follow on, --layout packed. {plain}",
                certain=False,
            )
    if width > max(32, rows):
        return Suspicion(
            "There are more channels than samples. If each row is a trial, give --layout trials; "
            f"if it is a whole channel, --layout channels. {plain}",
            certain=False,
        )
    return None


def _period(samples: Array) -> tuple[int, bool]:
    """The least distance at which columns are alike in level and loudness, or 0 if there is none.

    With it comes whether nearer columns clearly differ.
    Two electrodes always differ by more than the even and the odd rows of one do.
    """
    width = samples.shape[1]
    length = max(12, len(samples) // 16)
    blocks = samples[: len(samples) // (2 * length) * 2 * length].reshape(-1, length, 2, width)
    levels = blocks.mean(axis=1)
    loudness = np.log(np.abs(blocks - levels[:, None]).mean(axis=1) + 1e-9 * samples.std())

    def difference(distance: int) -> float:
        """One where it is just that of chance."""
        ratios = []
        for measure in (loudness, levels):
            even, odd = measure[:, 0], measure[:, 1]
            chance = np.square(even - odd).mean()
            between = np.square(even - np.roll(odd, distance, axis=1)).mean()
            ratios.append(between / chance if chance else np.inf)
        return float(max(ratios))

    for period in (k for k in range(1, min(width // 2, 64) + 1) if width % k == 0):
        far = period * max(1, width // period // 2)
        if max(difference(period), difference(far)) < 1.5:
            return period, period == 1 or max(map(difference, range(1, period))) > 3
    return 0, False


def _follows_on(samples: Array, channels: int) -> bool:
    """Whether, read as a stream of so many channels, it runs as smoothly from row to row as within.

    In a true table, the last columns of one row have little to do with the first of the next.
    """
    scaled = (samples - samples.mean(axis=0)) / samples.std(axis=0)
    within = np.mean(scaled[:, channels:] * scaled[:, :-channels])
    across = np.mean(scaled[1:, :channels] * scaled[:-1, -channels:])
    down = np.mean(scaled[1:] * scaled[:-1])
    return bool(abs(within) > 0.1 + abs(down) and abs(across - within) < abs(within) / 2)


def _swells(samples: Array) -> bool:
    """Whether there are contractions. Electrodes that are alike at rest differ in those."""
    loudness = samples.std(axis=1)[: len(samples) // 5 * 5].reshape(-1, 5).mean(axis=1)
    quiet, loud = np.percentile(loudness, [10, 90])
    return bool(loud > 3 * quiet > 0)


def _runs_along_rows(samples: Array) -> bool:
    """Neighbours in a row hang together, and those in a column do not."""
    scaled = (samples - samples.mean(axis=0)) / samples.std(axis=0)
    along = np.mean(scaled[:, 1:] * scaled[:, :-1])
    down = np.mean(scaled[1:] * scaled[:-1])
    far = np.mean(scaled * np.roll(scaled, scaled.shape[1] // 2, axis=1))
    return bool(abs(along) > 0.2 + abs(far) and abs(down) < 0.05)
