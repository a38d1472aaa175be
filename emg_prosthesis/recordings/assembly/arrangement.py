"""The --layout option: how a file's values are arranged, where the file does not say."""

import re
from dataclasses import dataclass

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.limits import MAX_CHANNELS

SAMPLES, CHANNELS, PACKED, TRIALS, TURNS = "samples", "channels", "packed", "trials", "turns"
_BINARY = re.compile(r"(u?int(?:8|16|32)|float(?:32|64))(le|be)?")


@dataclass(frozen=True)
class Arrangement:
    #: What a row holds, or the type of a raw file's numbers. Empty if the user has not said.
    kind: str = ""
    channels: int = 1

    @classmethod
    def parse(cls, text: str) -> "Arrangement":
        kind, colon, count = text.strip().lower().partition(":")
        counted = kind in (PACKED, TRIALS, TURNS) or _BINARY.fullmatch(kind)
        if not colon and kind != TURNS and (counted or kind in ("", SAMPLES, CHANNELS)):
            return cls(kind)
        if counted and re.fullmatch(r"[0-9]{1,4}", count) and 1 <= int(count) <= MAX_CHANNELS:
            return cls(kind, int(count))
        raise EmgError(
            f"--layout cannot use {text[:60]!r}. Give samples, channels, trials, packed:8, "
            "turns:2 or, for raw binary, such as int16:8. "
            f"The number counts the channels, up to {MAX_CHANNELS}."
        )

    @property
    def binary(self) -> tuple[str, str] | None:
        """The name of a raw file's number type, and its byte order as numpy writes it."""
        match = _BINARY.fullmatch(self.kind)
        return (match[1], ">" if match[2] == "be" else "<") if match else None

    @property
    def unpacks(self) -> bool:
        return self.kind in (PACKED, TRIALS)

    def samples_in_row(self, values: int) -> int:
        if values % self.channels:
            raise EmgError(
                f"A row has {values} values, which do not divide among {self.channels} channels. "
                "Check --layout, and name any column of labels with --labels column=NUMBER."
            )
        return values // self.channels

    def unpacked(self, rows: Array) -> Array:
        """Packed samples follow one another. A trial has one whole channel after another."""
        length = self.samples_in_row(rows.shape[1])
        if self.kind == TRIALS:
            rows = rows.reshape(len(rows), self.channels, length).swapaxes(1, 2)
        return rows.reshape(-1, self.channels)
