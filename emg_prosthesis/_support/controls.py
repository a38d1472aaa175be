"""The kinds of setting that a wearer can change. Each checks a value, and the page draws it."""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from emg_prosthesis._support.settings import suggestion
from emg_prosthesis.errors import EmgError

_EMOJI_PARTS = re.compile(r"(?<=[^\0-\u2000])[\u200d\U000e0020-\U000e007f]|[\U0001f000-\U0001faff]")


@dataclass(frozen=True)
class Control:
    #: What the page calls it.
    title: str
    _: dataclasses.KW_ONLY
    #: A sentence below the title.
    hint: str = ""
    #: The page shows it only for these presets. Empty means all of them.
    presets: tuple[str, ...] = ()
    #: The page hides it for these.
    not_for: tuple[str, ...] = ()

    def checked(self, value: Any) -> Any:
        """Return the value in its stored type, or raise an EmgError that says what is allowed."""
        raise NotImplementedError

    def grips_in(self, value: Any) -> list[str]:
        """Return the grips that a checked value names."""
        return []

    def described(self) -> dict[str, Any]:
        return {**vars(self), "kind": type(self).__name__.lower()}

    def _refusal(self, value: Any, advice: str) -> EmgError:
        return EmgError(f"{self.title} cannot be {value!r:.40}. {advice}")


@dataclass(frozen=True)
class Switch(Control):
    def checked(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise self._refusal(value, "Give true or false.")
        return value


@dataclass(frozen=True)
class Slider(Control):
    low: float
    high: float
    step: float = 0.05
    #: The page shows "%" as hundredths, and writes any other unit after the number.
    unit: str = "%"
    #: If given, the value may be None, and these words stand beside the box that sets one.
    optional: str = ""

    def checked(self, value: Any) -> float | None:
        if value is None and self.optional:
            return None
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if not (is_number and self.low <= value <= self.high):
            raise self._refusal(value, f"Set it between {self.low:g} and {self.high:g}.")
        return round(float(value), 4)


@dataclass(frozen=True)
class Words(Control):
    longest: int

    def checked(self, value: Any) -> str:
        if not (isinstance(value, str) and len(value) <= self.longest and is_plain_text(value)):
            raise self._refusal(value, f"Use {self.longest} printable characters at most.")
        return value.strip()


@dataclass(frozen=True)
class Pick(Control):
    """One of some named options or, with `grips`, any pose that the hand can show."""

    #: Each stored value, and its words on the page.
    options: Mapping[str, str]
    grips: bool = False

    def checked(self, value: Any) -> str:
        is_text = isinstance(value, str)
        if not (is_text and (value in self.options or (self.grips and is_plain_text(value)))):
            raise self._refusal(value, suggestion(str(value), [*filter(None, self.options)]))
        return value

    def grips_in(self, value: str) -> list[str]:
        return [] if value in self.options else [value]


@dataclass(frozen=True)
class Several(Control):
    """A tuple of values of one kind. Unless `fewest` is `most`, the wearer chooses how many."""

    each: Control
    fewest: int
    most: int

    def checked(self, value: Any) -> tuple[Any, ...]:
        if not (isinstance(value, list | tuple) and self.fewest <= len(value) <= self.most):
            raise self._refusal(value, f"Give a list of {self.fewest} to {self.most} values.")
        return tuple(map(self.each.checked, value))

    def grips_in(self, value: tuple[Any, ...]) -> list[str]:
        return [grip for item in value for grip in self.each.grips_in(item)]

    def described(self) -> dict[str, Any]:
        return {**super().described(), "each": self.each.described()}


def is_plain_text(text: str) -> bool:
    """Tell whether text is printable. So are emoji that are joined, or newer than Python."""
    return _EMOJI_PARTS.sub("", text).isprintable()


def choice[T](default: T, control: Control) -> T:
    """Declare a field of a frozen dataclass as a setting."""
    return dataclasses.field(default=default, metadata={"control": control})


def controls_of(holder: Any) -> dict[str, Control]:
    """Return the settings of a dataclass, or of one of its instances, by their names."""
    return {f.name: f.metadata["control"] for f in dataclasses.fields(holder) if f.metadata}


def check_choices(holder: Any) -> None:
    """Check and tidy each setting. Call it from `__post_init__`, so that no bad value exists."""
    for name, control in controls_of(holder).items():
        object.__setattr__(holder, name, control.checked(getattr(holder, name)))


def with_values[T](holder: T, values: Mapping[str, Any]) -> T:
    """Return a copy with some of the settings changed."""
    known = controls_of(holder)
    for name in values.keys() - known.keys():
        raise EmgError(f"There is no setting {name!r:.40}. {suggestion(name, list(known))}")
    return dataclasses.replace(holder, **values)  # type: ignore[type-var]


def grips_named(holder: Any) -> set[str]:
    """Return every grip that the settings name."""
    controls = controls_of(holder).items()
    return {grip for name, control in controls for grip in control.grips_in(getattr(holder, name))}


def described(kind: type) -> dict[str, dict[str, Any]]:
    """Return all that the page needs to draw the settings of a dataclass."""
    defaults = {field.name: field.default for field in dataclasses.fields(kind)}
    controls = controls_of(kind).items()
    return {name: {**control.described(), "default": defaults[name]} for name, control in controls}
