"""Labels that come from outside a recording: a list of events, or a schedule that repeats."""

import math
from dataclasses import dataclass, fields

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.recordings.options import ReadOptions

#: A wearer follows a prompt this late, in seconds.
_REACTION = 0.7
_ON = "on"


@dataclass(frozen=True, eq=False)
class Cues:
    """Each of the `names` holds from its start to its stop. The starts are in order."""

    starts: Array
    stops: Array
    names: Array
    #: All comes round again after so many seconds, from the first start on.
    period: float = math.inf
    #: The starts and stops count samples and not seconds.
    in_samples: bool = False

    def labels(self, times: Array, origin: float) -> tuple[Array, Array]:
        """Returns a name for each of the times, and a number that differs from cue to cue.

        `origin` is the time of the first sample. Cues that all lie before it count from there, as
        a schedule always does. Others are on the recording's own clock.
        """
        repeats = self.period < math.inf
        if repeats or self.starts[-1] < origin or self.starts[0] < origin / 2:
            times = times - origin
        times, rounds = times + 1e-9, np.zeros(len(times))
        if repeats:
            rounds = np.maximum((np.nan_to_num(times) - self.starts[0]) // self.period, 0)
            times = times - rounds * self.period
        index = np.searchsorted(self.starts, times, side="right") - 1
        inside = (index >= 0) & (times < self.stops[index])
        return np.where(inside, self.names[index], ""), rounds * len(self.names) + index


@dataclass(frozen=True)
class CuedOptions(ReadOptions):
    """The options for one file, with the cues that its `events` or `schedule` stand for."""

    cues: Cues | None = None


def cued(options: ReadOptions, cues: Cues) -> CuedOptions:
    return CuedOptions(**{f.name: getattr(options, f.name) for f in fields(ReadOptions)}, cues=cues)


def schedule_cues(text: str, gesture: str) -> Cues:
    """Reads a schedule such as `start=2,on=5,off=5`. `gesture` is what `on` stands for."""
    names, lengths, start = [], [], 0.0
    for entry in text.split(","):
        name, _, value = map(str.strip, entry.partition("="))
        try:
            seconds = float(value.removesuffix("s"))
        except ValueError:
            seconds = math.nan
        if not 0 <= seconds < 1e9 or (name != "start" and seconds < 0.01):
            raise EmgError(
                f"--schedule cannot use {entry[:60]!r}. Give each step with its seconds, as in "
                "rest=5,close=5."
            )
        if name == "start":
            start = seconds
        else:
            names.append({_ON: gesture, "off": REST}.get(name, name))
            lengths.append(seconds)
        if name == _ON and not gesture:
            raise EmgError(
                "--schedule has `on`, but the file's name gives no gesture. Name the gesture, as "
                "in close=5,rest=5, or give --pattern."
            )
    if not names:
        raise EmgError("--schedule has no steps. Give each with its seconds, as in rest=5,close=5.")
    stops, seconds_each = start + np.cumsum(lengths), np.array(lengths)
    starts = stops - seconds_each + np.minimum(_REACTION, seconds_each / 3)
    return Cues(starts, stops, np.array(names, dtype=object), sum(lengths))
