"""What a wearer has chosen, as opposed to what was learned. It is saved with the model.

Each `choice` below is a row of the one table of settings. Its check, its place in the model file,
`trainer/choose`, Undo and its control on the page all follow from that row. A new row's default
must mean what earlier releases did.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from emg_prosthesis._support.controls import (
    Pick,
    Several,
    Slider,
    Switch,
    Words,
    check_choices,
    choice,
)
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import MAX_NAME_LENGTH, OPEN, REST, gesture_name, parts_of, spoken

MOST_POSES = 64
DEFAULT_SENSITIVITY = 0.5
#: A trigger with this effect is switched off, even where the preset has it.
NO_EFFECT = "none"
MOST_GRIPS = 8
TRIGGERS = ("double_pulse", "triple_pulse", "hold_open", "co_contraction")
_MAMDANI, _SITES = ("ulkir", "apen"), ("one-site", "two-site")
_EFFECTS = {
    "": "As usual",
    NO_EFFECT: "Nothing",
    "next_grip": "The next grip",
    "wrist": "Switch between hand and wrist",
    "standby": "Standby, and back",
}
_SCHEMES = {
    "alternate": "Contractions close and open in turn",
    "rise": "A slow rise closes, and a fast one opens",
    "relax": "A contraction closes, and relaxing opens",
}


def _trigger(title: str, hint: str, not_for: tuple[str, ...] = ()) -> str:
    """Declare what a trigger does: one of the effects, or choosing a grip by its name."""
    return choice("", Pick(title, _EFFECTS, grips=True, hint=hint, not_for=not_for))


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
    #: The share of the hand's strength with which it may grip. A gentle grip closes slowly too,
    #: because fingers that arrive fast press hard before they can stop.
    ceiling: float = choice(1.0, Slider("Strongest grip", 0.2, 1.0))
    pulses: bool = choice(
        False, Switch("Make pulse triggers with this gesture", hint="Otherwise Open makes them.")
    )
    #: The effort at which its site moves the hand. None leaves that to the calibration.
    threshold: float | None = choice(
        None, Slider("Threshold", 0.05, 1.0, 0.01, optional="Set it myself", presets=_SITES)
    )
    gain: float = choice(1.0, Slider("Gain", 0.25, 4.0, presets=_SITES))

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
    one_site: str = choice("alternate", Pick("One muscle", _SCHEMES, presets=("one-site",)))
    double_pulse: str = _trigger("Two pulses", "With two sites, they usually choose the next grip.")
    triple_pulse: str = _trigger("Three pulses", "Two pulses then take a moment longer to count.")
    hold_open: str = _trigger("Holding open", "Go on opening an empty hand for 1.5 seconds.")
    co_contraction: str = _trigger(
        "Both muscles at once",
        "With taught gestures, add one that is called co_contraction.",
        not_for=("one-site",),
    )
    #: The grips that a trigger steps through. Empty leaves them to the preset.
    grip_list: tuple[str, ...] = choice(
        (), Several("My grips", Pick("Grip", {}, grips=True), 0, MOST_GRIPS)
    )
    return_after: float | None = choice(
        None, Slider("After", 1, 60, 1, unit="s", optional="Return to the first grip by itself")
    )

    def __post_init__(self) -> None:
        check_choices(self)
        if {REST, OPEN} & {*self.grip_list, *(getattr(self, name) for name in TRIGGERS)}:
            raise EmgError("Rest and open are not grips. Choose a pose that closes the hand.")
        if len(self.poses) > MOST_POSES:
            raise EmgError(f"A profile holds {MOST_POSES} poses at most. Remove one first.")

    @cached_property
    def grips(self) -> dict[str, str]:
        """The gestures that were given another pose than their own."""
        return {own.gesture: own.grip for own in self.gestures if own.grip}

    @cached_property
    def sensitivities(self) -> dict[str, float]:
        return {o.gesture: o.sensitivity for o in self.gestures if o.sensitivity is not None}

    @cached_property
    def speed_factors(self) -> dict[str, float]:
        """Return the gestures whose speed has a factor. One that is switched off has 0."""
        return {o.gesture: o.speed * o.enabled * min(2 * o.ceiling, 1.0) for o in self.gestures}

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
