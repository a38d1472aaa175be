"""From recordings to a model."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, check_combination, spelled_as
from emg_prosthesis.learning.examples import (
    Examples,
    healthy,
    join_examples,
    labelled_frames,
    origin_of,
)
from emg_prosthesis.learning.extraction import extracted
from emg_prosthesis.learning.ignoring import MOST_IGNORED
from emg_prosthesis.learning.mamdani.electrodes import with_best_electrodes
from emg_prosthesis.learning.mamdani.rule_file import FuzzyRules, load_rules
from emg_prosthesis.learning.model import Model, Setup, fit_model
from emg_prosthesis.learning.own.classifier import OWN, blueprint
from emg_prosthesis.learning.presets import find_preset
from emg_prosthesis.learning.presets.base import Signal
from emg_prosthesis.learning.presets.two_electrode import for_rules, own_rules
from emg_prosthesis.learning.unlabelled import fit_sites, fit_unlabelled
from emg_prosthesis.recordings.bursts import with_bursts
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.recordings.resample import at_rate, trainable_rate
from emg_prosthesis.recordings.spool import excerpts
from emg_prosthesis.signal.electrodes.envelopes import is_noise
from emg_prosthesis.signal.electrodes.states import ADVICE, NOISY
from emg_prosthesis.signal.envelope import looks_like_envelope
from emg_prosthesis.signal.filters import MAINS_FREQUENCIES, find_mains
from emg_prosthesis.signal.quality import ElectrodeMonitor
from emg_prosthesis.signal.recipe import Recipe

_COMPACT_EVERY = 20_000  # windows
_FEWEST_IGNORED = 20  # windows
_LONGEST_STEP_MS = 100


def train(
    recordings: Recording | Sequence[Recording],
    preset: Any = "default",
    *,
    ring: bool = False,
    mains: float | None = None,
    features: Sequence[str] = (),
    envelope: bool | None = None,
    rules: str | os.PathLike[str] | FuzzyRules | None = None,
    progress: Callable[[int], object] = lambda samples: None,
    ignore: Recording | Sequence[Recording] = (),
    bursts: bool = True,
    window_ms: float | None = None,
    step_ms: float | None = None,
) -> Model:
    """A model of these recordings, which need labels unless the preset is a Mamdani system.

    `ring` says that the electrodes form an evenly spaced band. `features` replace the preset's.
    `mains` (50 or 60) and `envelope` are found from the signal unless given. `rules` is a rule
    file in place of a Mamdani preset's. `progress` is told of each stretch of samples that is done.
    `ignore` has recordings of other activity, through which the hand is to hold still.
    With `bursts`, a label under which effort and pauses alternate is split into gesture and rest.
    In place of its name, `preset` may be a scikit-learn classifier that has `predict_proba`.
    """
    _check_wishes(features, step_ms)
    preset, classifier = (preset, "") if isinstance(preset, str) else (OWN, blueprint(preset))
    definition = choose_rules(preset, rules, features)
    recordings = matching([recordings] if isinstance(recordings, Recording) else recordings)
    recordings = with_bursts(recordings) if bursts else recordings
    if definition is None:
        recordings = respelled(recordings, check=True)
    setup = plan_setup(recordings, preset, ring, mains, features, envelope, window_ms, step_ms)
    setup = replace(setup, classifier=classifier)
    sites = find_preset(preset).sites
    if definition is None and not sites:
        model = fit_model(setup, collect_examples(recordings, setup.recipe, progress))
        return with_ignored(model, ignore) if ignore else model
    if ignore:
        raise EmgError(f"The preset {preset} cannot learn what to ignore. Use the preset default.")
    if definition is None:
        return fit_sites(setup, recordings, sites)
    definition = with_best_electrodes(definition, recordings, setup.recipe)
    setup = replace(setup, recipe=for_rules(setup.recipe, definition))
    batches = (frames for each in recordings for frames in extracted(each, setup.recipe, progress))
    return fit_unlabelled(setup, batches, definition)


def _check_wishes(features: Sequence[str], step_ms: float | None) -> None:
    if not all(isinstance(name, str) for name in features):
        raise EmgError(
            "A model stores only the names of its features, so give your function a name through "
            "an entry point, as examples/plugin does.\nfeature_matrix and cross_validate take the "
            "function itself."
        )
    if step_ms is not None and step_ms > _LONGEST_STEP_MS:
        raise EmgError(
            f"The hand would stop between decisions. Give a step of at most {_LONGEST_STEP_MS} ms."
        )


def with_ignored(model: Model, recordings: Recording | Sequence[Recording]) -> Model:
    """The model that also holds the hand through all that is in these recordings."""
    examples, parts = model.kept_examples("taught what to ignore"), []
    for each in [recordings] if isinstance(recordings, Recording) else recordings:
        model.recipe.check_signal(model.rate, len(each.channels), each.name)
        each = at_rate(in_order(each, model.channels), model.rate)
        for frames in extracted(each, model.recipe, lambda samples: None):
            if len(frames := healthy(frames, model.recipe)):
                choices = model.recognizer.recognise(frames.values)[0].argmax(axis=1)
                parts.append(Examples.of(frames[np.array(model.gestures)[choices] != REST], REST))
            if len(parts) > 500:
                parts = [join_examples(parts).bounded(4 * MOST_IGNORED)]
    if sum(map(len, parts)) < _FEWEST_IGNORED:
        raise EmgError(
            "Nothing in the signal to ignore would have moved the hand, so there is nothing to "
            "learn. Record the activity that sets the hand off."
        )
    kept = [] if model.memory.ignored is None else [model.memory.ignored]
    ignored = join_examples(kept + parts).bounded(MOST_IGNORED)
    return model.with_memory(ignored=ignored).refitted(examples)


def respelled(
    recordings: Iterable[Recording], known: Iterable[str] = (), check: bool = False
) -> list[Recording]:
    """With one name for each combination, whatever the order of its parts: the first that is met.

    With `check`, a new name whose parts cannot be made at once is refused.
    """
    names, found = list(known), []
    for recording in recordings:
        spelling = {}
        for name in recording.gestures:
            spelling[name] = spelled_as(name, names)
            if spelling[name] not in names:
                names.append(check_combination(name) if check else name)
        if any(name != spelled for name, spelled in spelling.items()):
            labels = (replace(c, gesture=spelling[c.gesture]) for c in recording.contractions)
            recording = replace(recording, contractions=tuple(labels))
        found.append(recording)
    return found


def choose_rules(
    preset: str, rules: str | os.PathLike[str] | FuzzyRules | None, features: Sequence[str] = ()
) -> FuzzyRules | None:
    """The rules that a Mamdani preset is to use. None for any other."""
    rule_file = find_preset(preset).rule_file
    if features and find_preset(preset).sites:
        raise EmgError(f"The preset {preset} goes by each site's level. Leave out --features.")
    if not rule_file:
        if rules is not None:
            raise EmgError(
                f"The preset {preset} takes no rule file. "
                "Add --preset ulkir or --preset apen, or leave out --rules."
            )
        return None
    if features:
        raise EmgError(
            f"The features of {preset} are its rules' inputs. "
            f"Change them in a copy of config/{rule_file}, and give that with --rules."
        )
    if rules is None:
        return own_rules(rule_file)
    return rules if isinstance(rules, FuzzyRules) else load_rules(rules)


def matching(recordings: Sequence[Recording]) -> list[Recording]:
    """The recordings at the lowest of their rates, if they come from the same electrodes."""
    if not recordings:
        raise EmgError("There is no recording to train on. Give at least one.")
    first = recordings[0]
    for other in recordings:
        if len(other.channels) != len(first.channels):
            raise EmgError(
                f"{first.name} has {len(first.channels)} channels, but {other.name} has "
                f"{len(other.channels)}. Choose the same electrodes with --channels."
            )
    rate = trainable_rate(min(recording.rate for recording in recordings))
    return [at_rate(in_order(recording, first.channels), rate) for recording in recordings]


def in_order(recording: Recording, channels: tuple[str, ...]) -> Recording:
    """If the recording has these very channels in another order, put them in this one."""
    names = recording.channels
    if names == channels or sorted(names) != sorted(channels) or len(set(names)) < len(names):
        return recording
    columns = [names.index(name) for name in channels]
    return replace(recording, samples=recording.samples[:, columns], channels=channels)


def plan_setup(
    recordings: Sequence[Recording],
    preset: str = "default",
    ring: bool = False,
    mains: float | None = None,
    features: Sequence[str] = (),
    envelope: bool | None = None,
    window_ms: float | None = None,
    step_ms: float | None = None,
) -> Setup:
    """The recipe that suits these recordings, which have the same rate and channels."""
    first, signals = recordings[0], excerpts(recordings)
    if mains not in (None, *MAINS_FREQUENCIES):
        raise EmgError(f"The mains frequency cannot be {mains:g} Hz. Choose 50 or 60.")
    if ring and len(first.channels) < 4:
        raise EmgError(
            f"A ring needs 4 or more electrodes, and {first.name} has {len(first.channels)}. "
            "Leave out --ring."
        )
    if envelope is None:
        # All together, because one held contraction hardly changes an envelope.
        share = 400_000 // len(signals) + 1
        envelope = looks_like_envelope(np.concatenate([s[:share] for s in signals]), first.rate)
    mains = mains or (MAINS_FREQUENCIES[0] if envelope else find_mains(signals, first.rate))
    level = _contraction_level(signals) if envelope else 1.0
    for index, name in enumerate(first.channels if envelope else ()):
        if is_noise(np.concatenate([samples[:20_000, index] for samples in signals])):
            raise EmgError(
                f"{name} gives only noise, and no muscle's envelope. {ADVICE[NOISY]}\n"
                "If it is no electrode, choose the others with --channels."
            )
    recipe = find_preset(preset).recipe(
        Signal(float(first.rate), len(first.channels), float(mains), envelope, level)
    )
    recipe = recipe.timed(window_ms, step_ms)
    monitor = ElectrodeMonitor(recipe.rate, recipe.window, recipe.band is None)
    recipe = replace(
        recipe,
        features=tuple(features) or recipe.features,
        group=0 if ring else recipe.group,
        unused=tuple(sorted({*recipe.unused, *_silent_channels(signals)})),
        reference=monitor.measure(signals),
    )
    if len(recipe.unused) == recipe.channels:
        raise EmgError(
            f"No channel of {first.name} carries a signal. Check the electrodes and --channels."
        )
    synthetic = any(recording.synthetic for recording in recordings)
    return Setup(preset, recipe, first.channels, ring, synthetic)


def collect_examples(
    recordings: Iterable[Recording],
    recipe: Recipe,
    progress: Callable[[int], object] = lambda samples: None,
) -> Examples:
    """The healthy windows of every contraction, in bounded memory."""
    parts, waiting, labelled = [], 0, dict[str, int]()
    for recording in recordings:
        if not recording.contractions:
            raise EmgError(
                f"{recording.name} has no gesture labels. "
                "Add a gesture column, or give --labels or --pattern."
            )
        for label in recording.contractions:
            labelled[label.gesture] = max(labelled.get(label.gesture, 0), label.stop - label.start)
        done = 0
        for label, frames in labelled_frames(recording, recipe):
            parts.append(
                Examples.of(healthy(frames, recipe), label.gesture, origin_of(recording, label))
            )
            waiting += len(frames)
            if waiting > _COMPACT_EVERY:
                parts, waiting = [join_examples(parts).bounded(4000)], 0
            progress(label.stop - done)
            done = label.stop
        progress(len(recording.samples) - done)
    found = {name for part in parts for name in part.gestures}
    if missing := [name for name in labelled if name not in found]:
        shortest = min(labelled[name] for name in missing)
        brief = shortest < recipe.window + 2 * recipe.step
        shorter = f" or give --window {500 * shortest / recipe.rate:.0f}," * brief
        raise EmgError(
            f"{', '.join(missing[:5])}: no stretch of {recipe.window / recipe.rate:.2g} s with "
            f"good signal on every electrode.\nRecord longer contractions,{shorter} and check "
            "--rate and the electrodes."
        )
    return join_examples(parts)


def _contraction_level(signals: Sequence[Array]) -> float:
    """The mean over the channels at a busy moment. Recordings are seldom more than 85 % rest."""
    some = np.concatenate([samples[:: len(samples) // 5000 + 1] for samples in signals])
    sizes = np.nan_to_num(np.abs(some), posinf=0).mean(axis=1)
    return 0.6 * float(np.percentile(sizes, 85)) or 1.0


def _silent_channels(signals: Sequence[Array]) -> tuple[int, ...]:
    """Those that hardly ever change, or are mostly not numbers."""
    with np.errstate(invalid="ignore"):
        changes = sum(((s[1:] > s[:-1]) | (s[1:] < s[:-1])).sum(axis=0) for s in signals)
    finite = sum(np.isfinite(samples).sum(axis=0) for samples in signals)
    total = sum(map(len, signals))
    silent = (changes <= 0.02 * np.max(changes)) | (finite < 0.5 * total)
    return tuple(np.flatnonzero(silent).tolist())
