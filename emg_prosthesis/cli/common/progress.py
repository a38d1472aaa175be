"""A progress bar for work that turns out to be long."""

from typing import Any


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
