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
STYLE = """
svg { font: 12px system-ui, sans-serif }
text { fill: #1b2530 } .tick { fill: #667482; font-size: 11px } .light { fill: #fff }
.frame { fill: none; stroke: #cfd6dd } path { fill: none; stroke-width: 1.4 }
"""
_SHEET_WIDTH, _MARGIN, _LINE, _LETTER = 1050, 12, 20, 7


class Markup(str):
    """Text that is already escaped."""


class Drawing(Markup):
    """An `svg` element, which knows its size."""

    width: float
    height: float


def tag(name: str, /, *content: str | Iterable[str], **attributes: object) -> Markup:
    """An element. `class_` gives class, and `text_anchor` gives text-anchor."""
    written = "".join(
        f' {key.strip("_").replace("_", "-")}="{escape(_short(value))}"'
        for key, value in attributes.items()
        if value != ""
    )
    pieces = (piece for part in content for piece in ([part] if isinstance(part, str) else part))
    inner = "".join(piece if isinstance(piece, Markup) else escape(piece) for piece in pieces)
    return Markup(f"<{name}{written}>{inner}</{name}>")


def _short(value: object) -> str:
    return f"{round(value, 2):g}" if isinstance(value, float) else str(value)


def drawing(label: str, width: float, height: float, *content: str | Iterable[str]) -> Drawing:
    box = f"0 0 {width:g} {height:g}"
    drawn = Drawing(tag("svg", *content, viewBox=box, width=width, role="img", aria_label=label))
    drawn.width, drawn.height = width, height
    return drawn


def standalone(drawings: Sequence[Drawing], colours: dict[str, str]) -> str:
    """Makes one SVG document of some drawings of one size, with a legend below them."""
    width, height = drawings[0].width, drawings[0].height
    across = min(len(drawings), max(1, int(_SHEET_WIDTH // width)))
    shapes = []
    for index, each in enumerate(drawings):
        row, column = divmod(index, across)
        inner = Markup(each[each.index(">") + 1 :].removesuffix("</svg>"))
        shapes.append(tag("g", inner, transform=f"translate({column * width:g} {row * height:g})"))
    x, y = 0.0, (row + 1) * height + _MARGIN
    for name, colour in colours.items():
        length = 30 + _LETTER * len(name := clipped(name))
        x, y = (0.0, y + _LINE) if x and x + length > across * width else (x, y)
        shapes.append(tag("rect", x=x, y=y - 10, width=10, height=10, fill=colour))
        shapes.append(text(name, x + 15, y, "start"))
        x += length
    size = {"width": across * width + 2 * _MARGIN, "height": y + 2 * _MARGIN}
    box = f"{-_MARGIN} {-_MARGIN} {size['width']:g} {size['height']:g}"
    space = "http://www.w3.org/2000/svg"
    return tag("svg", tag("style", Markup(STYLE)), shapes, xmlns=space, viewBox=box, **size)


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
