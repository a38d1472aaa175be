"""A profile's daily figures: counting them, and the bounded CSV file that keeps them."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Mapping
from datetime import date
from itertools import groupby
from pathlib import Path

from emg_prosthesis._support.controls import is_plain_text
from emg_prosthesis._support.files import write_atomically
from emg_prosthesis._support.spreadsheet import cell_text, text_cell
from emg_prosthesis.control.reasons import FAULTS, Reason, kind_of
from emg_prosthesis.gestures import MAX_NAME_LENGTH, REST, parts_of

#: A day, a measure, and the gesture, reason or test that it is about.
Key = tuple[str, str, str]
WEARING, USES, HOLDS = "wearing_seconds", "uses", "holds"
TOUCH_UPS, CALIBRATIONS = "touch_ups", "calibrations"
#: These two keep the day's last value, and NaN takes an earlier one away. All the others add up.
TEST_RATE, TEST_TIME = "test_completion_rate", "test_completion_time"
MEASURES = (WEARING, TOUCH_UPS, CALIBRATIONS, TEST_RATE, TEST_TIME, USES, HOLDS)
COLUMNS = ("day", "measure", "name", "value")
MOST_DAYS, MOST_ROWS_A_DAY = 366, 100
MOST_LINES = MOST_DAYS * MOST_ROWS_A_DAY + 1
MAX_BYTES = 12 * 2**20
_LONGEST_LINE = 200
ELECTRODE_FAULT = "bad signal"
# The wearer wanted the hand to hold, so these are no refusals to follow.
_ASKED_FOR = (Reason.STANDBY, Reason.STOPPED, Reason.RELEASING, Reason.CALIBRATING)
_UNREAD = ".unread.csv"
# Seconds. A shorter pause is within one use, and a shorter hold is only the start of a movement.
_PAUSE, _HOLD = 0.3, 0.5
# Seconds between two decisions beyond which the sensor was off.
_GAP = 1.0


class Tally:
    """Counts what has not been saved yet."""

    def __init__(self) -> None:
        self._counts: dict[tuple[str, str], float] = {}
        self._last = self._holding_since = -math.inf
        self._moved: dict[str, float] = {}
        self._reasons: Counter[str] = Counter()

    def decision(self, action: str, reason: str, now: float, counted: bool = True) -> None:
        """One that is not `counted`, as in a calibration, only adds to the wearing time."""
        counted = counted and kind_of(reason) not in _ASKED_FOR
        if 0 <= now - self._last < _GAP:
            self.add(WEARING, "", now - self._last)
        if self._reasons and not (reason and counted and now - self._last < _GAP):
            self._end_hold()
        self._last = now
        if counted and action != REST:
            for part in parts_of(action):
                if now - self._moved.get(part, -math.inf) > _PAUSE:
                    self.add(USES, part)
                self._moved[part] = now
        elif counted and reason:
            if not self._reasons:
                self._holding_since = now
            kind = kind_of(reason)
            self._reasons[ELECTRODE_FAULT if kind in FAULTS else kind.value.rstrip(": ")] += 1

    def add(self, measure: str, name: str = "", value: float = 1.0) -> None:
        _add(self._counts, (measure, name), measure, value)

    def take(self, day: date) -> dict[Key, float]:
        counts, self._counts = self._counts, {}
        return {(day.isoformat(), *key): value for key, value in counts.items()}

    def _end_hold(self) -> None:
        if self._last - self._holding_since >= _HOLD:
            self.add(HOLDS, self._reasons.most_common(1)[0][0])
        self._reasons.clear()


def add_progress(path: Path, new: Mapping[Key, float]) -> None:
    """A file with lines that cannot be read, as after a spreadsheet saved it, is kept aside."""
    text = _text_of(path)
    rows = parse_progress(text)
    if len(_lines(text)) > len(rows) + 1:
        path.replace(path.with_suffix(_UNREAD))
    for key, value in new.items():
        _add(rows, key, key[1], value)
    write_atomically(path, progress_text(rows).encode())


def read_progress(path: Path) -> dict[Key, float]:
    return parse_progress(_text_of(path))


def erase_progress(path: Path) -> None:
    for file in (path, path.with_suffix(_UNREAD)):
        file.unlink(missing_ok=True)


def parse_progress(text: str) -> dict[Key, float]:
    """Lines that make no sense are left out, so one of them does not cost the others."""
    rows = {}
    for line in _lines(text)[:MOST_LINES]:
        if len(line) > _LONGEST_LINE:
            continue
        try:
            day, measure, name, value = next(csv.reader([line]))
            name, number = cell_text(name), float(value)
            date.fromisoformat(day)
        except (ValueError, csv.Error):
            continue
        plain = len(name) <= MAX_NAME_LENGTH and is_plain_text(name)
        if plain and measure in MEASURES and 0 <= number < 1e9 and re.fullmatch(r".{4}-..-..", day):
            rows[day, measure, name] = number
    return rows


def progress_text(rows: Mapping[Key, float]) -> str:
    """Only the newest days are kept."""
    known = (key for key, value in rows.items() if math.isfinite(value))
    keys = sorted(known, key=lambda key: (key[0], MEASURES.index(key[1]), key[2]))
    days = [list(own)[:MOST_ROWS_A_DAY] for _, own in groupby(keys, key=lambda key: key[0])]
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(COLUMNS)
    for key in (key for day in days[-MOST_DAYS:] for key in day):
        table.writerow([*key[:2], text_cell(key[2]), f"{round(rows[key], 2):.10g}"])
    return text.getvalue()


def _lines(text: str) -> list[str]:
    """Split off no more lines than a whole file can have. Any rest stays in the last."""
    return re.split(r"[\r\n]+", text.strip(), maxsplit=MOST_LINES)


def _text_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES).decode("utf-8-sig", errors="replace")
    except FileNotFoundError:
        return ""


def _add(counts: dict, key: tuple[str, ...], measure: str, value: float) -> None:
    counts[key] = value if measure in (TEST_RATE, TEST_TIME) else counts.get(key, 0.0) + value
