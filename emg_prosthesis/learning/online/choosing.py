"""The activities that change what the wearer has chosen. None of them touches what was learned."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from emg_prosthesis._support.controls import controls_of, grips_named, with_values
from emg_prosthesis._support.settings import suggestion
from emg_prosthesis.choices import Choices, GestureSettings, OwnPose
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, gesture_name, parts_of, spelled_as, spoken
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online.session import Outcome, Session, Steps


def choose(
    session: Session,
    values: Mapping[str, Any],
    gesture: str = "",
    grips: Collection[str] | None = None,
) -> Steps[Outcome]:
    """Change some settings of one gesture, or else of the profile.

    `grips` are the poses that the hand can show, if they are known.
    """
    model = session.needed_model()
    yield from ()
    if not gesture:
        choices = with_values(model.choices, values)
        _check_grips(model.choices, choices, grips)
        title = controls_of(Choices)[next(iter(values))].title if len(values) == 1 else ""
        what = f"the setting “{title}”" if title else "the settings"
        return _outcome(model, choices, f"Saved {what}.", what)
    gesture = known_gesture(model, gesture)
    before = model.choices.of(gesture)
    settings = with_values(before, values)
    settings = replace(settings, grip=settings.grip and gesture_name(settings.grip))
    _check_grips(before, settings, None if grips is None else [gesture, *grips])
    choices = model.choices.with_settings(settings)
    if settings.label != before.label:
        _check_names(choices, model.gestures)
    what = f"the settings of {shown_name(choices, gesture)}"
    return _outcome(model, choices, f"Saved {what}.", what)


def set_sensitivity(session: Session, level: float) -> Steps[Outcome]:
    outcome = yield from choose(session, {"sensitivity": level})
    return replace(outcome, message=f"The sensitivity is {100 * level:.0f} %.")


def set_pose(
    session: Session, pose: OwnPose, gesture: str = "", built_in: Collection[str] = ()
) -> Steps[Outcome]:
    """Store a pose, as the grip of `gesture` if one is named. With no angles, remove the pose.

    Gestures keep a removed pose as their grip if the hand has one of that name `built_in`.
    """
    model = session.needed_model()
    yield from ()
    choices, name = model.choices, gesture_name(pose.name)
    if not pose.angles and name not in (own.name for own in choices.poses):
        raise EmgError(f"This profile has no pose {name} of its own, so there is none to remove.")
    choices, words = choices.with_pose(replace(pose, name=name)), f"the pose {spoken(name)}"
    if pose.angles:
        if gesture:
            own = choices.of(known_gesture(model, gesture))
            choices = choices.with_settings(replace(own, grip=name))
        return _outcome(model, choices, f"Saved {words}.", f"saving {words}")
    for own in choices.gestures:
        if own.grip == name and name not in built_in:
            choices = choices.with_settings(replace(own, grip=""))
    return _outcome(model, choices, f"Removed your version of {words}.", f"removing {words}")


def known_gesture(model: Model, name: str) -> str:
    """Return the model's own spelling of a gesture, or refuse one that it does not have."""
    if (gesture := spelled_as(gesture_name(name), model.gestures)) not in model.gestures:
        raise EmgError(f"The model has no {gesture}. {suggestion(gesture, model.gestures)}")
    return gesture


def shown_name(choices: Choices, gesture: str) -> str:
    """Return the name that the wearer knows a gesture by."""
    labels = {own.gesture: own.label for own in choices.gestures}
    parts = (labels.get(part) or spoken(part) for part in parts_of(gesture))
    return labels.get(gesture) or " with ".join(parts)


def check_new_names(model: Model | None, names: Collection[str], keep_others: bool = True) -> None:
    """Refuse to learn a gesture under the name that the wearer has given to another."""
    if model is not None:
        new = [spelled_as(gesture_name(name), model.gestures) for name in names]
        if set(new) - set(model.gestures):
            _check_names(model.choices, [*(model.gestures if keep_others else ()), *new])


def _check_names(choices: Choices, gestures: Iterable[str]) -> None:
    """Refuse gestures of which two would look the same on the page."""
    shown: dict[str, str] = {}
    for gesture in (REST, *gestures):
        name = " ".join(shown_name(choices, gesture).replace("_", " ").casefold().split())
        if shown.setdefault(name, gesture) != gesture:
            raise EmgError(f"Another gesture is called {name}. Choose another name.")


def _check_grips(
    before: Choices | GestureSettings,
    after: Choices | GestureSettings,
    grips: Collection[str] | None,
) -> None:
    if grips is not None:
        for grip in sorted(grips_named(after) - grips_named(before) - set(grips)):
            raise EmgError(f"This hand has no grip {grip}. {suggestion(grip, list(grips))}")


def _outcome(model: Model, choices: Choices, message: str, what: str) -> Outcome:
    """With no change the model stays the same one, so that it costs no step of undo."""
    changed = model if choices == model.choices else replace(model, choices=choices)
    return Outcome(True, message, changed, what=what)
