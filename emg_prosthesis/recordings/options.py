"""What a user can say about a file."""

from collections.abc import Callable
from dataclasses import dataclass, field

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.limits import checked_rate


@dataclass(frozen=True)
class ReadOptions:
    """All but three of these are as on the command line.

    `fallback_rate` is a model's rate, used with a note when the file states none. With
    `ignore_labels`, label columns stay out of the channels and their content is never read.
    `progress` is told of each stretch of bytes that has been read.
    """

    rate: float | None = None
    channels: str = ""
    labels: str = ""
    pattern: str = ""
    fallback_rate: float | None = None
    ignore_labels: bool = False
    encoding: str = ""
    layout: str = ""
    variable: str = ""
    progress: Callable[[int], object] | None = field(default=None, compare=False, repr=False)
    events: str = ""
    schedule: str = ""
    exclude: str = ""


def choose_rate(stated: float | None, options: ReadOptions, notes: list[str]) -> float:
    """The user's rate, else the file's, else the model's."""
    if options.rate is not None:
        rate = checked_rate(options.rate, "--rate")
        if stated and abs(stated / rate - 1) > 0.01:
            notes.append(f"Read at {rate:g} Hz as asked, although the file says {stated:g} Hz.")
        return rate
    if stated is not None:
        return checked_rate(stated, "The file's rate")
    if options.fallback_rate:
        notes.append(
            f"The file states no rate, so the model's {options.fallback_rate:g} Hz is assumed. "
            "If that is wrong, give --rate HZ."
        )
        return float(options.fallback_rate)
    raise EmgError("The file does not state its sampling rate. Give it with --rate HZ.")
