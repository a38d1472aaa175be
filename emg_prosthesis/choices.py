"""What a wearer has chosen, as opposed to what was learned. It is saved with the model.

Each `choice` below is a row of the one table of settings. Its check, its place in the model file,
`trainer/choose`, Undo and its control on the page all follow from that row. A new row's default
must mean what earlier releases did.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from emg_prosthesis._support.controls import Pick, Slider, Switch, Words, check_choices, choice
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import MAX_NAME_LENGTH, REST, gesture_name, parts_of, spoken

MOST_POSES = 64
DEFAULT_SENSITIVITY = 0.5
_MAMDANI = ("ulkir", "apen")


@dataclass(frozen=True)
class GestureSettings:
    gesture: str
    #: The name that the console shows. Empty shows `gesture`.
    label: str = choice("", Words("Name", MAX_NAME_LENGTH))
    enabled: bool = choice(True, Switch("This gesture moves the hand"))
    #: A factor on its speed.
    speed: float = choice(1.0, Slider("Speed", 0.25, 2.0))
    #: None leaves it to the common sensitivity.
    sensitivity: float | None = choice(
        None,
        Slider("Sensitivity", 0, 1, optional="Give it a sensitivity of its own", not_for=_MAMDANI),
    )
    #: The pose that it moves the hand to. Empty means the pose of its own name.
    grip: str = choice("", Pick("Grip", {"": "Its own"}, grips=True))

    def __post_init__(self) -> None:
        check_choices(self)
        if gesture_name(self.gesture) == REST:
            raise EmgError("Rest always holds the hand still, so it has no settings.")
        if self.grip and len(parts_of(self.gesture)) > 1:
            raise EmgError(
                f"{spoken(self.gesture).capitalize()} takes the grips of its parts. Change those."
            )


@dataclass(frozen=True)
class OwnPose:
    name: str
    #: Joints and their angles in radians. Other joints are left alone.
    angles: tuple[tuple[str, float], ...]

    def __post_init__(self) -> None:
        if gesture_name(self.name) == REST:
            raise EmgError("Rest always holds the hand still. Give the pose another name.")
        if not all(math.isfinite(angle) for _, angle in self.angles):
            raise EmgError(f"An angle of the pose {self.name} is not a number. Give radians.")


@dataclass(frozen=True)
class Choices:
    #: Only the gestures whose settings differ from the defaults.
    gestures: tuple[GestureSettings, ...] = ()
    poses: tuple[OwnPose, ...] = ()
    sensitivity: float = choice(
        DEFAULT_SENSITIVITY,
        Slider("Sensitivity", 0, 1, hint="A lower one is steadier, and a higher one is quicker."),
    )
    keep_up: bool = choice(
        False,
        Switch("Keep up with me", hint="Follow changes of the signal during ordinary use."),
    )

    def __post_init__(self) -> None:
        check_choices(self)
        if len(self.poses) > MOST_POSES:
            raise EmgError(f"A profile holds {MOST_POSES} poses at most. Remove one first.")

    @cached_property
    def grips(self) -> dict[str, str]:
        """The gestures that were given another pose than their own."""
        return {own.gesture: own.grip for own in self.gestures if own.grip}

    @cached_property
    def sensitivities(self) -> dict[str, float]:
        return {o.gesture: o.sensitivity for o in self.gestures if o.sensitivity is not None}

    def of(self, gesture: str) -> GestureSettings:
        found = (own for own in self.gestures if own.gesture == gesture)
        return next(found, GestureSettings(gesture))

    def with_settings(self, settings: GestureSettings) -> "Choices":
        name = settings.gesture
        kept = [own for own in self.gestures if own.gesture != name]
        settings = replace(settings, grip="" if settings.grip == name else settings.grip)
        kept += [settings] if settings != GestureSettings(name) else []
        return replace(self, gestures=tuple(sorted(kept, key=lambda own: own.gesture)))

    def with_pose(self, pose: OwnPose) -> "Choices":
        """A pose with no angles removes the one of its name."""
        kept = [own for own in self.poses if own.name != pose.name] + [pose] * bool(pose.angles)
        return replace(self, poses=tuple(sorted(kept, key=lambda own: own.name)))
