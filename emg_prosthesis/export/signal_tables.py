"""A recipe as the C core's sizes and its `emg_recipe`."""

import re
from typing import Any

import numpy as np

from emg_prosthesis.errors import EmgError
from emg_prosthesis.export.c_source import Code, literal
from emg_prosthesis.signal.electrodes import drift
from emg_prosthesis.signal.electrodes.envelopes import swings
from emg_prosthesis.signal.extractor import Extractor
from emg_prosthesis.signal.features.base import taper, transform_length
from emg_prosthesis.signal.features.shape import band_matrix
from emg_prosthesis.signal.filters import filter_sections
from emg_prosthesis.signal.recipe import Recipe

MOST_CHANNELS, HIGHEST_RATE = 16, 3999.0
#: These are the features that the C computes, in the only order that it knows.
_RAW = re.compile(
    r"(log_covariance\(differences=2\),lead|log_covariance),log_mav,asymmetry,(log_band_power,)?ar"
)
_ENVELOPE = re.compile(r"log_level(\(floor=([\d.e+-]+)\)),share\1,trend\1")


def signal_sizes(recipe: Recipe, by_sites: bool) -> dict[str, Any]:
    """Return the sizes of the C's signal buffers, or refuse a recipe that it cannot follow."""
    if recipe.channels > MOST_CHANNELS or recipe.rate > HIGHEST_RATE:
        raise EmgError(
            f"The C core takes {MOST_CHANNELS} channels at under 4 kHz, and this model has "
            f"{recipe.channels} at {recipe.rate:g} Hz. Train it on fewer, or at 1000 Hz."
        )
    features = ",".join(recipe.features)
    if not (by_sites or (_RAW if recipe.band else _ENVELOPE).fullmatch(features)):
        raise EmgError(
            "The C core computes only the preset's own features. Train it without --features."
        )
    if recipe.window < recipe.step or (recipe.band and recipe.reference is None):
        raise EmgError("This model's window is too short for a board. Train it with the usual one.")
    extractor = Extractor(recipe)
    monitor, has_bands = extractor.monitor, "log_band_power" in recipe.features
    kept = monitor.envelope.jump_span if monitor.envelope else recipe.step
    return {
        "CHANNELS": recipe.channels,
        "ENVELOPE": int(recipe.band is None),
        "SECTIONS": len(_sections(recipe)),
        "STEP": recipe.step,
        "WINDOW": recipe.window,
        "RECENT": extractor.recent,
        "SPAN": monitor.span,
        "RAW_KEPT": max(monitor.span, kept, recipe.step),
        "VALUES": len(recipe.layout),
        "COVARIANCES": 3 if "lead" in recipe.features else 2,
        "LEAD": int("lead" in recipe.features),
        "BANDS": band_matrix(recipe.window, recipe.rate).shape[1] if has_bands else 0,
        "TRANSFORM": transform_length(recipe.window) if has_bands else 0,
    }


def recipe_table(recipe: Recipe, by_sites: bool) -> dict[str, Any]:
    """Return the fields of an `emg_recipe`."""
    monitor = Extractor(recipe).monitor
    table: dict[str, Any] = {
        "unused": channel_bits(recipe.unused),
        "recovery": int(monitor.recovery / recipe.step + 1e-9),
    }
    if recipe.band is None:
        return table | _envelope_fields(recipe)
    limits = np.broadcast_arrays(monitor.flat, monitor.active, monitor.lifted, monitor.humming)
    waves = monitor.basis[:, 1:].tolist()
    table |= {
        "sections": np.delete(_sections(recipe), [2, 3], axis=1),
        "limits": np.column_stack(limits),
        "most_at_extremes": float(monitor.most_at_extremes),
        "hum_waves": [[Code(f"EMG_WAVE({literal(value)})") for value in wave] for wave in waves],
    }
    if not by_sites:
        table["taper"] = taper(recipe.window)
    if "log_band_power" in recipe.features:
        lines, length = band_matrix(recipe.window, recipe.rate), transform_length(recipe.window)
        first, turns = int(lines.any(axis=1).argmax()), -2 * np.pi * np.arange(length) / length
        table["band_edges"] = first + np.cumsum([0, *lines.sum(axis=0)]).astype(int)
        table["twiddles"] = np.column_stack([np.cos(turns), np.sin(turns)])
    return table


def channel_bits(channels: tuple[int, ...]) -> int:
    """Return these channels as an `emg_channels`."""
    return sum(1 << channel for channel in channels)


def _sections(recipe: Recipe) -> np.ndarray:
    return filter_sections(recipe.rate, recipe.band, recipe.mains) if recipe.band else np.empty(0)


def _envelope_fields(recipe: Recipe) -> dict[str, Any]:
    checks, tick = Extractor(recipe).monitor.envelope, recipe.step / recipe.rate
    assert checks is not None
    floored = _ENVELOPE.fullmatch(",".join(recipe.features))
    table: dict[str, Any] = {
        "calibrated": recipe.reference is not None,
        "jump_lag": checks.jump_lag,
        "jump_span": checks.jump_span,
        "longest_saturation": round(checks.longest_saturation / recipe.step),
        "drift_gain": min(tick / drift.SECONDS, 1.0),
        "drift_fastest": drift.FASTEST * tick,
        "drift_onset": drift.ONSET,
        "drift_ignored": drift.IGNORED,
        "floor": float(floored[2]) if floored else 0.0,
    }
    if reference := recipe.reference:
        limits = (checks.dead, checks.largest_jump, checks.largest_zigzag, checks.too_high)
        table["limits"] = np.column_stack([reference.quiet, swings(reference), *limits])
    return table
