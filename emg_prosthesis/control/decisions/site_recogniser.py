"""The recogniser of one or two muscles, which needs only their levels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.signal.extractor import Frames

#: Both muscles count as contracted once the weaker has this share of the stronger one's effort.
BOTH_SHARE = 0.45
_NO_RULES = np.empty(0)


@dataclass(frozen=True, eq=False)
class SiteRecogniser:
    """Its gestures are rest, closing and, with two sites, opening and perhaps both at once."""

    #: The efforts are (levels - rest_levels) @ weights, which has a column for each site.
    rest_levels: Array
    weights: Array
    #: A site counts as contracted above its border.
    borders: Sequence[float]
    co_contracts: bool = False

    def weigh(self, frames: Frames) -> Iterable[Evidence]:
        rises = np.array((frames.levels, frames.recent_levels)) - self.rest_levels
        efforts, recent = np.maximum(rises @ self.weights, 0).tolist()
        return map(self._evidence, efforts, recent)

    def _evidence(self, efforts: list[float], recent: list[float]) -> Evidence:
        """Score each gesture so that two scores are equal on the border between them."""
        above = [_above(*pair) for pair in zip(efforts, self.borders, strict=True)]
        stronger = efforts.index(max(efforts))
        scores = [1 - max(above), *(0.0 for _ in efforts)]
        scores[1 + stronger] = above[stronger]
        if self.co_contracts:
            both = min(above[1 - stronger], _above(min(efforts), BOTH_SHARE * max(efforts) + 1e-9))
            scores[1 + stronger] = min(above[stronger], 1 - both)
            scores.append(both)
            efforts, recent = [*efforts, min(efforts)], [*recent, min(recent)]
        total = sum(scores) or 1.0
        scores = [score / total for score in scores]
        return Evidence(scores, [0.0, *efforts], [0.0, *recent], np.array(scores), _NO_RULES)


def _above(effort: float, border: float) -> float:
    return min(max(effort / border - 0.5, 0.0), 1.0)
