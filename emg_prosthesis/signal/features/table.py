"""Every feature's name. A new feature is one function and one line here."""

import inspect
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from emg_prosthesis._support.plugins import load_plugin, plugins
from emg_prosthesis._support.settings import suggestion
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.features import (
    envelopes,
    shape,
    spatial,
    spectral,
    statistics,
    temporal,
    wavelets,
)
from emg_prosthesis.signal.features.base import Feature, Kind, Windows
from emg_prosthesis.signal.features.foreign import as_feature
from emg_prosthesis.signal.features.views import newest, shared, split

FEATURES = {
    "apen": Feature(statistics.apen),
    "ar": Feature(shape.ar),
    "asymmetry": Feature(shape.asymmetry),
    "band_power": Feature(shape.band_power),
    "cepstrum": Feature(spectral.cepstrum),
    "fft": Feature(spectral.fft),
    "iemg": Feature(temporal.iemg),
    "kurtosis": Feature(statistics.kurtosis),
    "lead": Feature(spatial.lead, Kind.ANTISYMMETRIC),
    "log_band_power": Feature(shape.log_band_power),
    "log_covariance": Feature(spatial.log_covariance, Kind.LOG_COVARIANCE),
    "log_level": Feature(envelopes.log_level),
    "log_mav": Feature(shape.log_mav),
    "mav": Feature(shape.mav),
    "mav_slope": Feature(temporal.mav_slope),
    "mean_frequency": Feature(spectral.mean_frequency),
    "mean_square_root": Feature(shape.mean_square_root),
    "median_frequency": Feature(spectral.median_frequency),
    "rms": Feature(temporal.rms),
    "sd": Feature(temporal.sd),
    "share": Feature(envelopes.share, Kind.SHARE),
    "skewness": Feature(statistics.skewness),
    "slope_sign_changes": Feature(temporal.slope_sign_changes),
    "trend": Feature(envelopes.trend),
    "variance": Feature(temporal.variance),
    "waveform_length": Feature(temporal.waveform_length),
    "wavelet_coefficients": Feature(wavelets.wavelet_coefficients),
    "wavelet_energy": Feature(wavelets.wavelet_energy),
    "wavelet_maxima": Feature(wavelets.wavelet_maxima),
    "wavelet_packet_energy": Feature(wavelets.wavelet_packet_energy),
    "wavelet_zero_crossings": Feature(wavelets.wavelet_zero_crossings),
    "willison_amplitude": Feature(temporal.willison_amplitude),
    "zero_crossings": Feature(temporal.zero_crossings),
}
#: Settings that every feature takes, in the order that they apply, and the values that are off.
_VIEWS = {"last_ms": 0.0, "denoise": 0.0, "parts": 1}
NameOrFunction = str | Callable[..., Any]
# The functions that callers have given as features, by the names that this process knows them by.
_given: dict[str, Callable[..., Any]] = {}


def feature_names(features: Sequence[NameOrFunction]) -> tuple[str, ...]:
    """Returns a name for each feature. A function's name holds only within this process."""
    return tuple(each if isinstance(each, str) else _name_for(each) for each in features)


def _name_for(function: Callable[..., Any]) -> str:
    if not callable(function):
        raise EmgError(f"{function!r:.60} is no feature. Give its name, or a function.")
    name = re.sub(r"\W", "", getattr(function, "__name__", "function"))
    while (
        name in FEATURES
        or name in plugins("features")
        or _given.get(name, function) is not function
    ):
        name += "_"
    _given[name] = function
    return name


def _named(name: str) -> Feature:
    if name in FEATURES:
        return FEATURES[name]
    if name in _given:
        return as_feature(_given[name], name)
    if name in plugins("features"):
        return as_feature(load_plugin("features", name), name)
    hint = suggestion(name, sorted({*FEATURES, *plugins("features")}))
    raise EmgError(f"There is no feature {name!r}, in this package or an installed one. {hint}")


def split_names(text: str) -> tuple[str, ...]:
    """The features in a list such as "mav,ar(order=6)"."""
    return tuple(name.strip() for name in re.split(r",(?![^(]*\))", text) if name.strip())


def find_feature(text: str) -> Feature:
    """The feature for a name with optional settings, such as "ar(order=6)"."""
    name, _, rest = text.partition("(")
    name = name.strip()
    feature = _named(name)
    parameters = list(inspect.signature(feature.compute).parameters.values())[1:]
    known = {parameter.name: parameter.default for parameter in parameters} | _VIEWS
    settings = {}
    for item in filter(str.strip, rest.rstrip(") ").split(",")):
        key, _, value = (word.strip() for word in item.partition("="))
        try:
            settings[key] = type(known[key])(value)
        except (KeyError, ValueError):
            usual = ", ".join(f"{key}={default}" for key, default in known.items())
            raise EmgError(
                f"{name} cannot take {item.strip()!r}. Write it like {name}({usual})."
            ) from None
    view: dict[str, Any] = {key: settings.pop(key, off) for key, off in _VIEWS.items()}
    if settings:
        feature = Feature(partial(feature.compute, **settings), feature.kind)
    return feature if view == _VIEWS else Feature(partial(_viewed, feature, **view), feature.kind)


def _viewed(
    feature: Feature, windows: Windows, last_ms: float, denoise: float, parts: int
) -> Array:
    def view() -> Windows:
        seen = newest(windows, last_ms) if last_ms else windows
        return split(wavelets.denoised(seen, denoise) if denoise else seen, parts)

    values = feature.compute(shared(windows, (last_ms, denoise, parts), view))
    count, channels = windows.samples.shape[:2]
    if not feature.kind.per_channel:
        return values.reshape(count, -1, channels, channels)
    return values.reshape(count, parts, channels, -1).swapaxes(1, 2).reshape(count, channels, -1)
