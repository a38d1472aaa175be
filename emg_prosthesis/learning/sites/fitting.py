"""Calibrating one or two sites on rest, closing and opening."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.examples import labelled_frames
from emg_prosthesis.learning.mamdani.flexor_extensor import same_as
from emg_prosthesis.learning.sites.recognizer import MOVEMENTS, Sites
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.electrodes.states import describe_faults
from emg_prosthesis.signal.recipe import Recipe

# A threshold is this many times what rest nearly always stays below, within this range of effort.
_ABOVE_REST, _THRESHOLDS = 1.5, (0.2, 0.4)
# Two contractions cannot be told apart if their patterns are fewer degrees apart than this.
_DISTINCT_DEGREES = 20.0
_FEWEST_SECONDS = 0.4


def find_sites(recipe: Recipe, recordings: Sequence[Recording], count: int) -> Sites:
    """Return `count` sites. It finds which channel is which from the labels."""
    movements = MOVEMENTS[:count]
    levels = _levels_by_gesture(recipe, recordings, (REST, *movements))
    rest = np.median(levels[REST], axis=0)
    rises = np.array([np.median(levels[name], axis=0) - rest for name in movements])
    # Only the quieter half shows how rest wavers, because a wearer may be slow to let go.
    wavering = rest - np.percentile(levels[REST], 16, axis=0)
    # An envelope's level includes its sensor's offset, so a smaller share of it is enough.
    enough = np.maximum((0.1 if recipe.band is None else 0.5) * rest, 1.5 * wavering)
    for name, row in zip(movements, rises, strict=True):
        if not (row > enough).any():
            raise EmgError(
                f"No electrode is clearly stronger in {name} than at rest. Move it on to the belly "
                "of the muscle, contract firmly, and relax fully in between."
            )
    electrodes = _best_electrodes(recipe, recordings[0].channels, rises, enough)
    weights = np.zeros((recipe.channels, count))
    weights[list(electrodes)] = np.linalg.inv(rises[:, electrodes])
    idle = np.percentile((levels[REST] - rest) @ weights, 95, axis=0)
    return Sites(
        electrodes, rest, weights, tuple(np.clip(_ABOVE_REST * idle, *_THRESHOLDS).tolist())
    )


def _levels_by_gesture(
    recipe: Recipe, recordings: Sequence[Recording], wanted: Sequence[str]
) -> dict[str, Array]:
    aliases = same_as(())
    known = {name for recording in recordings for name in recording.gestures}
    # Wrist flexion stands for closing only where nothing is labelled as closing itself.
    names = {alias: name for alias, name in aliases.items() if name not in known}
    found: dict[str, list[Array]] = {name: [] for name in wanted}
    faults = ""
    for recording in recordings:
        for label, frames in labelled_frames(recording, recipe):
            if (name := names.get(label.gesture, label.gesture)) in found:
                states = frames.electrodes * ~np.isin(np.arange(recipe.channels), recipe.unused)
                found[name].append(frames.levels[~states.any(axis=1)])
                faults = describe_faults(states.max(axis=0)) or faults
    for name, parts in found.items():
        if sum(map(len, parts)) * recipe.step < _FEWEST_SECONDS * recipe.rate:
            raise EmgError(
                f"This preset needs good signal labelled {', '.join(wanted)}, and "
                f"there is too little of {name}. {faults or 'Record a few seconds of each.'}"
            )
    return {name: np.concatenate(parts) for name, parts in found.items()}


def _best_electrodes(
    recipe: Recipe, channels: Sequence[str], rises: Array, enough: Array
) -> tuple[int, ...]:
    """Return the clearest channel, or the pair that tells closing from opening best."""
    usable = [index for index in range(len(enough)) if index not in recipe.unused]
    clarity = rises / (enough + 1e-30)
    if len(rises) == 1:
        return (max(usable, key=lambda index: clarity[0, index]),)
    if len(usable) < 2:
        raise EmgError(
            f"Only {channels[usable[0]]} carries a signal. Check the other electrode, or "
            "use the preset one-site."
        )
    # Each channel counts by its own largest rise, so that its gain does not matter.
    shares = rises / np.maximum(rises.max(axis=0), enough + 1e-30)

    def degrees_apart(pair: tuple[int, ...]) -> float:
        closing, opening = np.degrees(np.arctan2(shares[:, pair[1]], shares[:, pair[0]]))
        return float(opening - closing)

    distinct = [
        pair for pair in permutations(usable, 2) if degrees_apart(pair) >= _DISTINCT_DEGREES
    ]
    if not distinct:
        raise EmgError(
            "Closing and opening look alike on these electrodes. Put one over the muscle that "
            "bends the wrist and one over the muscle that lifts it, or use the preset one-site."
        )
    distinct.sort(key=degrees_apart, reverse=True)
    for pair in distinct:
        if (clarity[(0, 1), pair] > 1).all():
            return pair
    site = int(clarity[(0, 1), distinct[0]].argmin())
    raise EmgError(
        f"{channels[distinct[0][site]]} is hardly stronger in {MOVEMENTS[site]} than at rest. "
        "Support the forearm so that this muscle can relax, and contract it firmly."
    )
