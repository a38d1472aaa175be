"""A progress bar for work that turns out to be long."""

import sys
from collections.abc import Generator, Iterable
from typing import Any

from emg_prosthesis.recordings import Recording


def progress_bar(description: str, total: float | None, unit: str = "samples") -> Any:
    """It shows after a second, and only on a terminal."""
    from tqdm import tqdm

    return tqdm(
        desc=description,
        total=total,
        unit=f" {unit}",
        unit_scale=True,
        delay=1,
        leave=False,
        disable=None,
    )


def counted(description: str, pieces: Iterable[Recording]) -> Generator[Recording, None, None]:
    """The same pieces, with their samples counted on a bar."""
    with progress_bar(description, None) as bar:
        for piece in pieces:
            bar.update(len(piece.samples))
            yield piece


def print_above_bars(text: str) -> None:
    """To stderr. A bar on the terminal's last line is wiped, and draws itself again."""
    print("\r\x1b[K" * sys.stderr.isatty() + text, file=sys.stderr)
