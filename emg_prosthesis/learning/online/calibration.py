"""The guided calibration: each gesture is shown, counted down to, recorded and checked."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import (
    BUILT_IN,
    OPEN,
    REST,
    check_combination,
    gesture_name,
    parts_of,
    spelled_as,
    spoken,
)
from emg_prosthesis.learning.adaptation.memory import remembering
from emg_prosthesis.learning.checking import Doubt
from emg_prosthesis.learning.examples import join_examples
from emg_prosthesis.learning.model import MAX_GESTURES, Model, Review
from emg_prosthesis.learning.online.guide import (
    BRIEF,
    NO_CONTRACTION,
    THOROUGH,
    Guide,
    kept_as_it_was,
)
from emg_prosthesis.learning.online.session import HeldBack, Outcome, Session, Steps
from emg_prosthesis.learning.online.signal_buffer import SignalBuffer
from emg_prosthesis.learning.online.slips import harm_done, slips_in, with_what_they_had
from emg_prosthesis.learning.own.classifier import OWN, from_blueprint
from emg_prosthesis.learning.presets import find_preset
from emg_prosthesis.learning.review import alike_advice, reviewed, reviewed_again, unchecked
from emg_prosthesis.learning.training import collect_examples, train
from emg_prosthesis.learning.unlabelled import rules_of
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.quality import ElectrodeMonitor

REPETITIONS, MAX_REPETITIONS, SITE_ROUNDS = 3, 10, 2
#: One for each round of the usual calibration, because the arm's posture changes the signal.
POSTURES = (
    "Let your arm hang at your side, and relax your hand.",
    "Hold your forearm out in front of you, and relax your hand.",
    "Raise your hand to shoulder height, and relax it.",
)
_POSTURE_NAMES = ("arm hanging", "forearm out", "hand raised")
CHANGING_POSTURE = 2.0  # seconds
# A gesture is learned once its RMS error on unseen contractions is this low.
_LEARNED_ERROR = 0.1


@dataclass(frozen=True)
class Training:
    """How a new model is made. An empty preset, or None for `ring`, keeps the old model's."""

    preset: str = ""
    ring: bool | None = None
    mains: float | None = None
    #: The source and its chosen channels, if they are known. Only the same one is the same band.
    sensor: str = ""

    def preset_after(self, old: Model | None) -> str:
        return self.preset or (old.setup.preset if old else "default")

    def model(self, recordings: Sequence[Recording], old: Model | None, envelope: bool) -> Model:
        same_band = old is not None and old.recipe.channels == len(recordings[0].channels)
        same_band &= old is not None and len({old.setup.sensor, self.sensor} - {""}) < 2
        ring = bool(old and same_band and old.setup.ring) if self.ring is None else self.ring
        preset = self.preset_after(old)
        rules = rules_of(old) if old and old.setup.preset == preset else None
        rules = rules and replace(rules, electrodes=(0, 1))
        system = _own_system(old) if old and preset == OWN else {"preset": preset}
        model = train(
            recordings, ring=ring, mains=self.mains, envelope=envelope, rules=rules, **system
        )
        model = replace(model, setup=replace(model.setup, sensor=self.sensor))
        if old is None:
            return model
        model = replace(model, choices=old.choices)
        if not _comparable(old, model):
            return model
        model = model.with_memory(earlier=remembering(old), ignored=old.memory.ignored).forgetting(
            ()
        )
        return model.refitted(model.kept_examples("")) if model.memory.ignored else model


def _own_system(model: Model) -> dict[str, Any]:
    """Returns what `train` needs to make the user's own classifier anew, as they set it up."""
    recipe = model.recipe
    return {
        "preset": from_blueprint(model.setup.classifier),
        "features": recipe.features,
        "window_ms": 1000 * recipe.window / recipe.rate,
        "step_ms": 1000 * recipe.hop / recipe.rate or None,
    }


def calibrate(
    session: Session,
    training: Training,
    gestures: Sequence[str] = (),
    keep_others: bool = False,
    repetitions: int = 0,
    demonstrate: bool = False,
    usual: Sequence[str] = BUILT_IN,
) -> Steps[Outcome]:
    """Without `repetitions`, it is brief, goes through the postures, and stops once it can."""
    old = session.model
    preset = find_preset(training.preset_after(old))
    names = _names(gestures or preset.asks or (old.gestures if old else usual), old)
    movements = [name for name in names if name != REST]
    kept = old if keep_others else None
    # A Mamdani system is fitted to the rise and fall of long contractions.
    repetitions = repetitions or (REPETITIONS if preset.rule_file else 0)
    _check_request(movements, repetitions, kept)
    buffer = SignalBuffer(session, (yield from session.next_chunk()))
    if kept:
        kept.recipe.check_signal(buffer.rate, buffer.channels, "the source")

    def learn() -> tuple[Model, Recording]:
        recording = _posed(buffer.recording(old.channels if old else ()), not repetitions)
        if kept:
            return _with_recording(kept, recording, names), recording
        return reviewed(training.model([recording], old, buffer.first.envelope)), recording

    guide = Guide(session, buffer, THOROUGH if repetitions else BRIEF, demonstrate)
    if repetitions:
        yield from _repeat(session, guide, movements, repetitions)
    elif preset.sites:
        yield from _repeat(session, guide, movements, SITE_ROUNDS, ramps=False)
    else:
        yield from _until_learned(session, guide, movements, learn)
    guide.learning()
    session.progress = 1.0
    if movements and not any(label.gesture in movements for label in buffer.labels):
        return Outcome(False, f"No contraction was seen, so nothing changed. {NO_CONTRACTION}")
    model, recording = yield from session.compute(learn)
    if slips := (yield from session.compute(slips_in, recording, model, kept)):
        yield from guide.ask_again(slips)
        slips = yield from session.compute(slips_in, buffer.recording(model.channels), model, kept)
        buffer.take_back(slips)
        if not any(label.gesture in movements for label in buffer.labels):
            return Outcome(False, kept_as_it_was(movements, slips.values()))
        model, recording = yield from session.compute(learn)
    lacking = [name for name in movements if name not in recording.gestures]
    outcome = yield from session.compute(_concluded, model, old, recording, lacking, slips.values())
    return replace(outcome, message=f"{outcome.message} {guide.faults}".strip())


def _concluded(
    model: Model,
    old: Model | None,
    recording: Recording,
    lacking: list[str],
    slips: Iterable[Doubt],
) -> Outcome:
    """Keep the new model only if it leaves no gesture spoiled, and the hand able to open."""
    had = [name for name in lacking if old and _comparable(old, model) and name in old.gestures]
    if old and (missing := [name for name in had if name not in model.gestures]):
        model = with_what_they_had(model, old, recording, missing)
    if OPEN in lacking and OPEN not in model.gestures:
        return Outcome(
            False,
            f"No contraction was seen for open, and a hand must be able to open, so nothing "
            f"changed. {NO_CONTRACTION}",
        )
    model, advice = unchecked(model, had), alike_advice(model.memory.review)
    if old and _comparable(old, model) and (harm := harm_done(old, model)):
        why = f"{spoken(harm[0]).capitalize()} looked like {spoken(harm[1])}, so nothing changed."
        message = f"{why} {advice or 'Calibrate again.'} To keep it all the same, confirm it."
        return Outcome(False, message, held_back=HeldBack(*harm, model))
    lost = [name for name in lacking if name not in had]
    notes = (
        had and kept_as_it_was(had, slips),
        lost and f"No contraction was seen for {', '.join(lost)}. {NO_CONTRACTION}",
        f"Calibrated in {len(recording.samples) / recording.rate:.0f} s.",
        advice,
    )
    message = " ".join(note for note in notes if isinstance(note, str) and note)
    return Outcome(not lacking, message, model, recording)


def _comparable(old: Model, new: Model) -> bool:
    """Tell whether the old model's examples mean the same to the new one."""
    same = (old.recipe.id, old.setup.synthetic) == (new.recipe.id, new.setup.synthetic)
    return same and old.memory.examples is not None and new.memory.examples is not None


def _names(asked: Sequence[str], old: Model | None) -> list[str]:
    known, names = old.gestures if old else (), list[str]()
    for text in asked:
        name = spelled_as(gesture_name(text), (*known, *names))
        if name not in names:
            names.append(name if name in known else check_combination(name))
    return names


def _repeat(
    session: Session, guide: Guide, movements: list[str], rounds: int, ramps: bool = True
) -> Steps[None]:
    yield from guide.first_rest()
    missed = []
    for repetition in range(rounds):
        for index, gesture in enumerate(movements):
            session.progress = (repetition + index / len(movements)) / rounds
            ramp = ramps and repetition == rounds - 1 > 0
            if gesture not in missed and not (yield from guide.ask(gesture, repetition, ramp)):
                missed.append(gesture)


def _until_learned(
    session: Session,
    guide: Guide,
    movements: list[str],
    learn: Callable[[], tuple[Model, Recording]],
) -> Steps[None]:
    """Two rounds, a third for the gestures that need it, and then each combination once."""
    pairs = [name for name in movements if len(parts_of(name)) > 1]
    wanted = [name for name in movements if name not in pairs]
    total = len(POSTURES) * len(wanted) + len(pairs)
    yield from guide.first_rest(POSTURES[0]) if wanted else guide.first_rest()
    done, review = 0, None
    for repetition, posture in enumerate(POSTURES):
        if not wanted:
            break
        if repetition == len(POSTURES) - 1:  # worked out while the wearer moves the arm
            review = session.background.submit(lambda: learn()[0].memory.review)
        if repetition:
            yield from guide.pause(posture, CHANGING_POSTURE, repetition)
        if review is not None:
            wanted = _unlearned(wanted, (yield from session.compute(review.result)))
        for gesture in wanted.copy():
            session.progress, done = done / total, done + 1
            if not (yield from guide.ask(gesture, repetition, ramp=repetition == 1)):
                wanted.remove(gesture)
    for index, pair in enumerate(pairs):
        session.progress = 1 - (len(pairs) - index) / total
        yield from guide.ask(pair, 0)


def _posed(recording: Recording, in_postures: bool) -> Recording:
    """Notes each round's posture, by which the rules will say where they came from."""
    labels = tuple(
        replace(label, posture=_POSTURE_NAMES[label.repetition])
        if in_postures and len(parts_of(label.gesture)) == 1 and label.repetition < len(POSTURES)
        else label
        for label in recording.contractions
    )
    return replace(recording, contractions=labels)


def _unlearned(gestures: list[str], review: Review) -> list[str]:
    errors, alike = dict(review.errors), {name for pair in review.alike for name in pair}
    return [name for name in gestures if name in alike or errors.get(name, 1) > _LEARNED_ERROR]


def _check_request(movements: list[str], repetitions: int, kept: Model | None) -> None:
    if repetitions > MAX_REPETITIONS:
        raise EmgError(
            f"{repetitions} repetitions would tire the arm. Ask for {MAX_REPETITIONS} at most."
        )
    if kept:
        kept.kept_examples("changed one gesture at a time")
    elif not movements:
        raise EmgError("Rest alone cannot be calibrated. Name at least one movement.")
    if len({REST, *movements, *(kept.gestures if kept else ())}) > MAX_GESTURES:
        raise EmgError(f"A model holds {MAX_GESTURES} gestures at most. Ask for fewer.")


def _with_recording(model: Model, recording: Recording, named: list[str]) -> Model:
    """The model with the named gestures replaced by the recording's, where it has them."""
    recipe, examples = model.recipe, model.kept_examples("changed one gesture at a time")
    monitor = ElectrodeMonitor(recipe.rate, recipe.window, recipe.band is None)
    old, new = recipe.reference, monitor.measure([recording.samples])
    if old and new:  # the new gesture may be the loudest yet
        louder = replace(old, loud=tuple(map(max, old.loud, new.loud)))
        recipe = replace(recipe, reference=louder)
    replaced = [name for name in named if name in recording.gestures]
    parts = [examples[~np.isin(examples.gesture, replaced)], collect_examples([recording], recipe)]
    setup = replace(model.setup, recipe=recipe)
    model = model.forgetting(replaced).refitted(join_examples(parts), setup)
    return reviewed_again(model, replaced)
