"""A user's own function as a feature."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.features.base import Feature, Windows


def as_feature(function: Callable[..., Any], name: str) -> Feature:
    """`function` takes (windows, channels, samples), and gives one or more values for each channel.

    If it has a parameter `rate`, that is given too. Its others with a default are its settings.
    """
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:  # some built-in functions have no signature
        parameters = []
    takes_rate = "rate" in (parameter.name for parameter in parameters)
    settings = [
        p for p in parameters[1:] if type(p.default) in (int, float, str) and p.name != "rate"
    ]

    def compute(windows: Windows, **chosen: Any) -> Array:
        # Windows overlap in one buffer, which a function that writes to them would spoil.
        samples, rate = windows.samples.copy(), {"rate": windows.rate} if takes_rate else {}
        try:
            values = np.asarray(function(samples, **rate, **chosen), dtype=float)
        except Exception as error:  # the user's function may raise anything
            raise EmgError(f"The feature {name} failed: {error!r:.200}. Mend it.") from error
        if values.shape[:2] != samples.shape[:2] or values.ndim > 3:
            raise EmgError(
                f"The feature {name} gave the shape {values.shape} for {samples.shape}. It must "
                "give (windows, channels) or (windows, channels, values)."
            )
        # A silent channel often gives 0 / 0.
        return np.nan_to_num(values, posinf=0, neginf=0)

    first = inspect.Parameter("windows", inspect.Parameter.POSITIONAL_ONLY)
    compute.__signature__ = inspect.Signature([first, *settings])  # type: ignore[attr-defined]
    return Feature(compute)
