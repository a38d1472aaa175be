"""A picture of a recording: a strip for each channel, with its labels and gaps."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis._support.optional import require
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.recordings.summary import Summary

_MOST_BINS = 4000
_MOST_STRIPS = 64
_MOST_IN_LEGEND = 40


class Overview:
    """Keeps the lowest and highest value in bins that widen as the recording goes on."""

    def __init__(self, path: Path) -> None:
        self._path, self._format = path, path.suffix.lower()[1:]
        if self._format not in ("png", "svg", "pdf"):
            raise EmgError(
                f"Cannot tell a format from the name {path}. End it in .png, .svg or .pdf."
            )
        self._matplotlib = require("matplotlib", "plot", "A plot")
        self._figure = require("matplotlib.figure", "plot", "A plot").Figure
        self._samples, self._width = 0, 1
        self._starts: Array = np.empty(0, dtype=int)

    def add(self, piece: Recording) -> None:
        values = piece.samples[:, :_MOST_STRIPS]
        if not self._samples:
            self._low = self._high = values[:0]
        starts = np.append(self._starts, np.arange(len(values)) + self._samples)
        self._samples += len(values)
        while self._samples > self._width * _MOST_BINS:
            self._width *= 2
        firsts = np.flatnonzero(np.diff(starts // self._width, prepend=-1))
        self._starts = starts[firsts]
        self._low = np.minimum.reduceat(np.concatenate([self._low, values]), firsts)
        self._high = np.maximum.reduceat(np.concatenate([self._high, values]), firsts)

    def save(self, summary: Summary) -> None:
        picture = io.BytesIO()
        # Names are users' text, not TeX, and a missing glyph is no reason for a warning.
        with self._matplotlib.rc_context({"text.parse_math": False}), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self._draw(summary).savefig(picture, format=self._format, dpi=110)
        write_atomically(self._path, picture.getvalue())

    def _draw(self, summary: Summary) -> Any:
        count, rate = self._low.shape[1], summary.rate
        figure = self._figure(figsize=(13, 2 + 0.7 * count), layout="constrained")
        strips = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
        spans: dict[str, list[tuple[float, float]]] = {}
        for label in summary.contractions:
            span = (label.start / rate, (label.stop - label.start) / rate)
            spans.setdefault(label.gesture, []).append(span)
        colours = [f"C{number}" for number in (0, 1, 2, 3, 4, 5, 6, 8, 9)]
        colours += ["navy", "gold", "lime", "magenta", "teal", "maroon"]
        times = np.repeat(self._starts, 2) / rate
        for index, strip in enumerate(strips):
            across = {"transform": strip.get_xaxis_transform()}
            keys = [
                strip.broken_barh(own, (0, 1), alpha=0.3, linewidth=0, color=colour, **across)
                for number, (name, own) in enumerate(spans.items())
                for colour in ["0.6" if name == REST else colours[number % len(colours)]]
            ]
            gaps = strip.vlines(np.array(summary.breaks) / rate, 0.88, 1, "red", lw=1, **across)
            zigzag = np.column_stack([self._low[:, index], self._high[:, index]]).ravel()
            strip.plot(times, zigzag, color="0.1", linewidth=0.5)
            name = summary.channels[index]
            name = name if len(name) <= 28 else f"{name[:10]}…{name[-17:]}"
            strip.set_ylabel(name, rotation=0, ha="right", va="center")
            strip.ticklabel_format(axis="y", style="plain", useOffset=False)
            strip.tick_params(labelsize=8)
        strips[-1].set(xlabel="seconds", xlim=(0, summary.samples / rate))
        shown = f", the first {count} channels" * (count < len(summary.channels))
        title = Path(summary.name).name.encode(errors="replace").decode()
        figure.suptitle(f"{title}: {rate:g} Hz{shown}{', simulated' * summary.synthetic}")
        entries = list(zip(keys, spans, strict=True))[:_MOST_IN_LEGEND]
        if entries := entries + [(gaps, "gap")] * bool(summary.breaks):
            figure.legend(*zip(*entries, strict=True), loc="outside lower center", ncols=7)
        return figure
