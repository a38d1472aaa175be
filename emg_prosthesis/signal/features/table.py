"""Every feature's name. A new feature is one function and one line here."""

import inspect
import re
from functools import partial

from emg_prosthesis.errors import EmgError
from emg_prosthesis.settings import suggestion
from emg_prosthesis.signal.features import shape, spatial
from emg_prosthesis.signal.features.base import Feature, Kind

FEATURES = {
    "ar": Feature(shape.ar),
    "asymmetry": Feature(shape.asymmetry),
    "band_power": Feature(shape.band_power),
    "lead": Feature(spatial.lead, Kind.ANTISYMMETRIC),
    "log_band_power": Feature(shape.log_band_power),
    "log_covariance": Feature(spatial.log_covariance, Kind.LOG_COVARIANCE),
    "log_mav": Feature(shape.log_mav),
    "mav": Feature(shape.mav),
    "mean_square_root": Feature(shape.mean_square_root),
}


def split_names(text: str) -> tuple[str, ...]:
    """The features in a list such as "mav,ar(order=6)"."""
    return tuple(name.strip() for name in re.split(r",(?![^(]*\))", text) if name.strip())


def find_feature(text: str) -> Feature:
    """The feature for a name with optional settings, such as "ar(order=6)"."""
    name, _, rest = text.partition("(")
    name = name.strip()
    if name not in FEATURES:
        raise EmgError(f"There is no feature {name!r}. {suggestion(name, sorted(FEATURES))}")
    feature = FEATURES[name]
    known = dict(list(inspect.signature(feature.compute).parameters.items())[1:])
    settings = {}
    for item in filter(str.strip, rest.rstrip(") ").split(",")):
        key, _, value = (word.strip() for word in item.partition("="))
        try:
            settings[key] = type(known[key].default)(value)
        except (KeyError, ValueError):
            usual = ", ".join(f"{key}={parameter.default}" for key, parameter in known.items())
            raise EmgError(
                f"{name} cannot take {item.strip()!r}. Write it like {name}({usual})."
            ) from None
    return Feature(partial(feature.compute, **settings), feature.kind) if settings else feature
