"""A progress bar for work that turns out to be long."""

import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from emg_prosthesis.recordings import ReadOptions, Recording, stream_recording

_TICK_SECONDS = 0.5


@contextmanager
def progress_bar(description: str, total: float | None, unit: str = "samples") -> Iterator[Any]:
    """It shows after a second, and only on a terminal. Its clock runs even while nothing counts."""
    from tqdm import tqdm

    bar = tqdm(
        desc=description,
        total=total,
        unit=f" {unit}",
        unit_scale=True,
        delay=1,
        miniters=0,
        leave=False,
        disable=None,
    )
    done = threading.Event()

    def tick() -> None:
        while not done.wait(_TICK_SECONDS):
            bar.update(0)

    ticker = threading.Thread(target=tick, name="progress", daemon=True)
    with bar:
        ticker.start()
        try:
            yield bar
        finally:
            done.set()
            ticker.join()


def with_progress(
    description: str,
    path: str | Path,
    options: ReadOptions,
    stream: Callable[[str | Path, ReadOptions], Iterator[Recording]] = stream_recording,
) -> Generator[Recording, None, None]:
    """A recording's pieces. Text is counted against its size, and other formats in samples."""
    size = Path(path).stat().st_size if Path(path).is_file() else None
    with progress_bar(description, None) as bar:

        def count_bytes(count: int) -> None:
            bar.total, bar.unit = size, "B"
            bar.update(count)

        for piece in stream(path, replace(options, progress=count_bytes if size else None)):
            if not getattr(bar, "total", None):
                bar.update(len(piece.samples))
            yield piece


def print_above_bars(text: str) -> None:
    """To stderr. A bar on the terminal's last line is wiped, and draws itself again."""
    print("\r\x1b[K" * sys.stderr.isatty() + text, file=sys.stderr)
