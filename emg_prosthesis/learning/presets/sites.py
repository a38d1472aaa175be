"""Direct control: one muscle closes and another opens, or one muscle does both."""

from functools import partial

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.presets.base import Preset, Signal, refuse_lesson
from emg_prosthesis.learning.sites.recognizer import MOVEMENTS, Sites
from emg_prosthesis.signal.recipe import Recipe

_WINDOW_SECONDS = 0.1
_BAND = (20.0, 450.0)


def _recipe(count: int, signal: Signal) -> Recipe:
    if signal.channels < count:
        raise EmgError(
            "The preset two-site needs two electrodes, and there is one. Add the other, or use the "
            "preset one-site."
        )
    band, mains = (None, 0.0) if signal.envelope else (_BAND, signal.mains)
    window = max(2, round(_WINDOW_SECONDS * signal.rate))
    return Recipe(signal.rate, signal.channels, ("rms",), window, band, mains)


def _preset(count: int) -> Preset:
    return Preset(partial(_recipe, count), refuse_lesson, Sites, MOVEMENTS[:count], sites=count)


ONE_SITE, TWO_SITE = _preset(1), _preset(2)
