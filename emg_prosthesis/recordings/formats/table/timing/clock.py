"""The rate and the gaps that a column of times shows."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.recipe import MIN_RATE

_DAY = 86_400.0
UNITS = {1.0: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
_CHECKED_ROWS = 500
# Rows that are stamped as each chunk is read come in a rush, which is too brief or too fast to be a
# recording of its own. These are seconds.
_LONGEST_RUSH, _FASTEST_BEAT, _LONGEST_CHUNK = 0.1, 1 / 5000, 2.0
#: Another pace is put up with for this share of the rows, and for this long at a time.
_BRIEF_SHARE, _BRIEF_SECONDS = 0.3, 30.0


class Clock:
    """Learns from the first `times` how they tick. NaN stands for a row that is skipped.

    An even clock shows every lost sample. A host's clock jitters and repeats, so that only a long
    pause is a gap. `unit` is in seconds, or None if the file does not state it. With
    `maybe_ours`, the column is named as in the files that we write.
    """

    def __init__(
        self, times: Array, unit: float | None, wraps: bool, maybe_ours: bool = False
    ) -> None:
        self.rate: float | None = None
        self.unit = unit or 1.0
        #: The unit was not guessed from the rate that it gives.
        self.is_sure = unit is not None
        #: The share of the steps that are on the beat.
        self.evenness = 0.0
        self.notes: list[str] = []
        #: A note on the first stretch that had another pace, once `jumps` has met one.
        self.change = ""
        self._wraps, self._last = wraps, np.nan
        self._marked = False
        self._rows = self._odd_rows = self._odd_run = self._backlog = 0
        steps = self._steps(times)
        steps = steps[~np.isnan(steps)]
        self.backwards = bool((steps < 0).sum() > 2 * (steps > 0).sum())
        if self.backwards or not (steps > 0).any():
            return
        if maybe_ours and not times[0] > 0 and (rate := _rate_between_our_gaps(steps)):
            self.rate, self._period = rate, 1 / rate
            self._low, self._high, self._marked = 0.5 / rate, 1.5 / rate, True
            return
        self._backlog = _backlog(steps)
        steps = steps[self._backlog :]
        self.unit = unit or self._guess_unit(steps, float(np.nanmin(times)))
        steps = steps * self.unit
        if chunk := _chunk_seconds(steps):
            self._low, self._high, usual = -4 * chunk, max(4 * chunk, 0.1), None
        else:
            self._low, self._high = self._bounds(steps)
            usual = _usual_steps(steps, self._low, self._high)
        if usual is not None or self._backlog:
            steps = usual = steps if usual is None else usual
            self.notes.append(
                "The times are uneven for a stretch, as after a backlog, so the usual rate is "
                "taken for all rows. If the true rate is another, give --rate HZ."
            )
        kept = steps[(self._low <= steps) & (steps <= self._high)]
        if kept.sum() <= 0:
            return
        self._period = period = self._mean_step(steps, kept)
        self.evenness = round(float((np.abs(steps - period) < period / 4).mean()), 2)
        spread = float(np.abs(kept - period).max())
        rounding = np.spacing(np.nanmax(np.abs(times))) * self.unit
        doubt = (spread + rounding) * np.sqrt(1 + len(steps) - len(kept)) / kept.sum()
        typical = float(np.median(kept))
        steady = not chunk and _on_beat(kept, typical).mean() >= 0.9
        if steady and kept.min() > typical / 2 < kept.max() / 5:
            period, doubt = typical, 1e-6  # a steady beat of which some are missing
        self.rate = _simplest(1 / period, min(doubt, 0.005) + 1e-14)
        if 0.95 * MIN_RATE <= self.rate < MIN_RATE:  # delay(100), and the time to print
            if self.rate < 0.99 * MIN_RATE:
                self.notes.append(f"The times say {self.rate:g} Hz, taken as {MIN_RATE:g} Hz.")
            self.rate = MIN_RATE
        if spread > 0.55 * period and usual is None:
            self.notes.append(
                f"The times are uneven, so the rows are taken to be evenly spaced at "
                f"{self.rate:g} Hz. If the true rate is another, give --rate HZ."
            )

    def jumps(self, times: Array, lines: Array, strict: bool) -> Array:
        """Which of the next rows come after a gap. With `strict`, a lasting change is refused."""
        steps = self._steps(np.append(self._last, times))
        self._last = times[-1] if len(times) else self._last
        if self.rate is None:
            return np.zeros(len(times), dtype=bool)
        steps = steps * self.unit
        if self._backlog:
            steps[: self._backlog + 1], self._backlog = np.nan, 0
        jumps = (steps < self._low) | (steps > self._high)
        if strict and not self._marked:
            self._check_pace(steps, jumps, lines)
        return jumps

    def _check_pace(self, steps: Array, jumps: Array, lines: Array) -> None:
        size = max(_CHECKED_ROWS, int(10 * self._high / self._period))
        self._rows += len(steps)
        for start in range(0, len(steps) - size + 1, size):
            part, gaps = steps[start : start + size], jumps[start : start + size]
            pace = np.where(gaps | np.isnan(part), self._period, part).mean() / self._period
            if gaps.mean() <= 0.9 and 0.75 < pace < 1.3:
                self._odd_run = 0
                continue
            self._odd_rows, self._odd_run = self._odd_rows + size, self._odd_run + size
            place = f"near line {lines[start]} the times do not fit {self.rate:g} Hz"
            lasting = self._odd_run > max(2 * size, _BRIEF_SECONDS / self._period)
            if lasting or self._odd_rows > max(size, _BRIEF_SHARE * self._rows):
                raise EmgError(
                    f"The rate changes: {place}. "
                    "Split the file, or give --rate HZ if the times are wrong."
                )
            self.change = self.change or f"The rate changes briefly: {place}. It is used for all."

    def _mean_step(self, steps: Array, kept: Array) -> float:
        """Where samples come in bursts, only whole cycles from one burst to the next count."""
        starts = np.flatnonzero(steps > 2 * kept.mean())
        if np.median(kept) < kept.mean() / 2 and len(starts) > 2:
            lengths = np.diff(starts)
            whole = np.maximum.reduceat(np.abs(steps), starts)[:-1] <= self._high
            if (seconds := np.add.reduceat(steps, starts)[:-1][whole].sum()) > 0:
                return float(seconds / lengths[whole].sum())
        return float(kept.mean())

    def _steps(self, times: Array) -> Array:
        steps = np.diff(times)
        if self._wraps:
            return np.where(steps < -_DAY / 2, steps + _DAY, steps)
        for size in (2**16, 2**32):  # a board's timer overflows
            steps[(steps < -0.99 * size) & (steps > -size)] += size
        return steps

    def _guess_unit(self, steps: Array, start: float) -> float:
        """Units lie a thousandfold apart, so only one gives a rate that EMG is sampled at."""
        usual = steps[(steps >= 0) & (steps <= 20 * np.median(steps[steps > 0]))].mean()
        if (steps > 20 * usual).sum() > 8 and steps.mean() > 20 * usual:  # stamped in chunks
            usual = steps.mean()
        for unit in UNITS:
            if 1e9 < start * unit < 4e9 and usual * unit > 1e-6:  # Unix time
                self.is_sure = True
                return unit
        unit = next((unit for unit in UNITS if usual * unit <= 0.21), 1e-9)
        if unit != 1 or usual > 0.051:
            self.notes.append(
                f"The time has no unit and is taken to be in {UNITS[unit]}. "
                "If that is wrong, give --rate HZ."
            )
        return unit

    @staticmethod
    def _bounds(steps: Array) -> tuple[float, float]:
        """The shortest and the longest step that is no gap."""
        rising = np.sort(steps[steps > 0])
        beat = float(rising[(len(rising) - 1) // 4])
        off = ~_on_beat(steps, beat)
        slips = np.flatnonzero(off & (np.abs(steps) < 20 * beat))
        # Rounded times slip at regular intervals, and lost samples do not.
        regular = len(slips) > 3 and np.ptp(np.diff(slips)) <= 1 and steps[slips].max() < 2.5 * beat
        few = len(slips) <= max(min(3, len(steps) / 4), len(steps) / 200)
        exact = np.ptp(steps[~off]) < beat / 100
        if few and not regular and (exact or off.mean() < 0.01):
            return beat / 2, 1.5 * beat
        rising = rising[rising <= max(0.75, 3 * np.median(rising))]
        rising = rising[:-3] if len(rising) > 20 else rising
        # Where samples come in bursts, most of the time passes between them.
        burst = rising[np.searchsorted(np.cumsum(rising), rising.sum() / 2)]
        longest = float(min(3 * rising[-1], max(4 * burst, 0.1)))
        return -longest, longest


def _chunk_seconds(steps: Array) -> float:
    """Returns the usual wait between two rushes of rows, or 0 if the rows do not come so."""
    beat = float(np.median(steps))
    waits = np.flatnonzero(steps > 20 * beat)
    if beat <= 0 or len(waits) < 3 or steps[waits].sum() < steps.sum() / 2:
        return 0.0
    # The wait in which the middle of the time passes, so that hiccups within a rush do not count.
    lengths = np.sort(steps[waits])[: len(waits) - len(waits) // 10]
    wait = float(lengths[np.searchsorted(np.cumsum(lengths), lengths.sum() / 2)])
    if len(starts := np.flatnonzero(steps > wait / 4)) < 3 or wait > _LONGEST_CHUNK:
        return 0.0
    rows = float(np.median(np.diff(starts)))
    rushed = beat * rows < _LONGEST_RUSH or beat < _FASTEST_BEAT
    return wait if rushed and rows / wait >= MIN_RATE else 0.0


def _rate_between_our_gaps(steps: Array) -> float | None:
    """The rate of a file that we wrote, however many gaps it has: each adds a second and a step."""
    shortest = float(steps.min())
    if not (0 < shortest <= 1.2 + 1e-9 and steps.max() > 1 and abs(shortest - 1) > 1e-6):
        return None
    for tolerance in (1e-7, 1e-10):
        rate = _simplest(1 / shortest if shortest < 1 else 2 / (shortest - 1), tolerance)
        ticks = steps * rate
        ours = (np.abs(ticks - 1) < 1e-4) | (np.abs(ticks - round(rate) - 2) < 1e-4)
        if rate >= MIN_RATE and ours.all():
            return rate
    return None


def _backlog(steps: Array) -> int:
    """How many rows at the start came all at once, because they had waited in a buffer."""
    later = steps[len(steps) // 2 :]
    slow = np.flatnonzero(steps > later.mean() / 4)
    if len(slow) < 8 or not 8 <= slow[0] < len(steps) / 2:
        return 0
    return int(slow[0]) + 1 if slow[0] > 3 * np.diff(slow).max() else 0


def _usual_steps(steps: Array, low: float, high: float) -> Array | None:
    """Without the stretches at another pace, if most others agree and those few mislead."""
    inside = np.flatnonzero((low <= steps) & (steps <= high))
    # A clock that counts whole seconds shows a pace only over many of its ticks.
    coarse = (steps[inside] <= 0).mean() > 0.5
    ticks = np.count_nonzero(steps[inside]) if coarse else np.inf
    # Longer stretches even out a clock that ticks coarsely or in bursts.
    for count in (40, 20, 10):
        if len(inside) < 4 * count or ticks < 12 * count:
            continue
        parts = np.array_split(inside, count)
        paces = np.array([steps[part].mean() for part in parts])
        usual = np.median(paces)
        agree = np.abs(paces - usual) <= 0.1 * usual
        # Bursts make many short exceptions, and a backlog or a busy loop a few long ones.
        stretches = np.count_nonzero(np.diff(agree.astype(int), prepend=1) < 0)
        if usual > 0 and agree.mean() >= 1 - _BRIEF_SHARE and stretches <= 3:
            if abs(paces.mean() / paces[agree].mean() - 1) < 0.01:
                return None
            # The neighbours hold the start and the end of the odd stretch.
            clean = agree & np.append(agree[1:], True) & np.append(True, agree[:-1])
            return steps[np.concatenate([parts[index] for index in np.flatnonzero(clean)])]
    return None


def _on_beat(steps: Array, beat: float) -> Array:
    return np.asarray(np.abs(steps - beat) < beat / 2)


def _simplest(value: float, tolerance: float) -> float:
    """The number with the fewest digits that is within a relative `tolerance` of `value`."""
    candidates = (float(f"{value:.{digits}g}") for digits in range(1, 18))
    return next((near for near in candidates if abs(near - value) <= tolerance * value), value)
