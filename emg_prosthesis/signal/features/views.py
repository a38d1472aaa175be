"""Other views of the same windows: their newest samples, or their parts."""

from collections.abc import Callable, Hashable

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.features.base import Windows


def shared[T](windows: Windows, key: Hashable, make: Callable[[], T]) -> T:
    """What `make` gives, made once for all the features of these windows."""
    made = vars(windows).setdefault("shared", {})
    if key not in made:
        made[key] = make()
    return made[key]


def newest(windows: Windows, milliseconds: float) -> Windows:
    length = windows.samples.shape[-1]
    count = milliseconds * windows.rate / 1000
    if not 2 <= count <= length + 1:
        raise EmgError(
            f"last_ms is {milliseconds:g}. Set it from {2000 / windows.rate:g} to the window's "
            f"{1000 * length / windows.rate:g}."
        )
    return Windows(windows.samples[..., -round(count) :], windows.rate)


def in_parts(samples: Array, count: int) -> Array:
    """(..., parts, samples). What does not divide evenly is left off the oldest end."""
    length = samples.shape[-1]
    if not 1 <= count <= length // 2:
        raise EmgError(f"{length} samples make 1 to {length // 2} parts, not {count}. Use fewer.")
    return samples[..., length % count :].reshape(*samples.shape[:-1], count, -1)


def split(windows: Windows, count: int) -> Windows:
    """Each part as a window of its own, oldest first."""
    parts = in_parts(windows.samples, count).swapaxes(1, 2)
    return Windows(parts.reshape(-1, *parts.shape[2:]), windows.rate)
