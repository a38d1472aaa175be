"""Markup in which text stays text, and the frame of a plot."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST

GREY = "#b4bcc6"
# Okabe and Ito's colours, which stay apart under colour blindness, then some more.
_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#6a3d9a"),
    *("#c5b800", "#7f4f24", "#1b2a41", "#8fd694"),
)


class Markup(str):
    """Text that is already escaped."""


def tag(name: str, /, *content: str | Iterable[str], **attributes: object) -> Markup:
    """An element. `class_` gives class, and `text_anchor` gives text-anchor."""
    written = "".join(
        f' {key.strip("_").replace("_", "-")}="{escape(_short(value))}"'
        for key, value in attributes.items()
    )
    pieces = (piece for part in content for piece in ([part] if isinstance(part, str) else part))
    inner = "".join(piece if isinstance(piece, Markup) else escape(piece) for piece in pieces)
    return Markup(f"<{name}{written}>{inner}</{name}>")


def _short(value: object) -> str:
    return f"{round(value, 2):g}" if isinstance(value, float) else str(value)


def drawing(label: str, width: float, height: float, *content: str | Iterable[str]) -> Markup:
    box = f"0 0 {width:g} {height:g}"
    return tag("svg", *content, viewBox=box, width=width, role="img", aria_label=label)


def text(words: str, x: float, y: float, anchor: str = "middle", **attributes: object) -> Markup:
    return tag("text", words, x=x, y=y, text_anchor=anchor, **attributes)


def clipped(name: str, most: int = 22) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"


def palette(names: Sequence[str]) -> dict[str, str]:
    """Grey for rest."""
    others = [name for name in names if name != REST]
    return {REST: GREY} | {
        name: _COLOURS[at] if at < len(_COLOURS) else f"hsl({at * 137 % 360} 55% 48%)"
        for at, name in enumerate(others)
    }


def legend(colours: dict[str, str]) -> Markup:
    keys = (tag("li", tag("i", style=f"background:{c}"), name) for name, c in colours.items())
    return tag("ul", keys, class_="legend")


@dataclass(frozen=True)
class Axes:
    """A rectangle of the drawing, and the values at its edges."""

    left: float
    top: float
    width: float
    height: float
    across: tuple[float, float]
    up: tuple[float, float] = (0.0, 1.0)

    def x(self, values: Array) -> Array:
        return self.left + self.width * _share(values, *self.across)

    def y(self, values: Array) -> Array:
        return self.top + self.height * (1 - _share(values, *self.up))

    def line(self, across: Array, up: Array, colour: str, title: str = "") -> Markup:
        """It is broken where `up` is NaN."""
        pens = np.where(np.isnan([np.nan, *up[:-1]]), "M", "L")
        points = zip(pens, self.x(across), self.y(up), strict=True)
        path = "".join(f"{pen}{x:.1f} {y:.1f}" for pen, x, y in points if not np.isnan(y))
        return tag("path", tag("title", title) if title else "", d=path, stroke=colour)

    def frame(self) -> Markup:
        box = {"x": self.left, "y": self.top, "width": self.width, "height": self.height}
        return tag("rect", class_="frame", **box)

    def ticks(self, most: int = 5, unit: str = "") -> list[Markup]:
        """Along the bottom."""
        values, below = round_values(*self.across, most), self.top + self.height + 14
        return [
            text(f"{value:g}{unit}", x, below, class_="tick")
            for value, x in zip(values, self.x(values), strict=True)
        ]

    def side_ticks(self) -> list[Markup]:
        values = round_values(*self.up, 6)
        return [
            text(f"{value:g}", self.left - 5, y + 4, "end", class_="tick")
            for value, y in zip(values, self.y(values), strict=True)
        ]


def round_values(low: float, high: float, most: int) -> Array:
    least = max(high - low, 1e-9 * abs(high), 1e-300) / most
    power = 10 ** np.floor(np.log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step + 0.0


def _share(values: Array, low: float, high: float) -> Array:
    return np.clip((np.asarray(values) - low) / ((high - low) or 1), 0, 1)
