"""What a model of one or two sites stores, and the plan that it makes of the wearer's choices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.choices import NO_EFFECT, Choices
from emg_prosthesis.control.decisions.gating.sites import SiteLimits
from emg_prosthesis.control.decisions.one_site import Scheme
from emg_prosthesis.control.decisions.site_recogniser import SiteRecogniser
from emg_prosthesis.control.decisions.triggers.table import (
    Effect,
    Trigger,
    TriggerKind,
    TriggerTable,
)
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.gestures import CLOSE, CO_CONTRACTION, OPEN, REST
from emg_prosthesis.learning.recognizer import Rule
from emg_prosthesis.signal.extractor import Frames
from emg_prosthesis.signal.recipe import Recipe

MOVEMENTS = (CLOSE, OPEN)
# A movement ends below this share of the threshold that began it.
_OFF = 0.5
# These are the seconds that it takes to begin rest, a movement and a co-contraction. A movement
# waits longer if it may yet become one of those, because one muscle usually leads.
_REST_DWELL, _DWELL, _WARY_DWELL, _BOTH_DWELL = 0.05, 0.075, 0.1, 0.1


@dataclass(frozen=True, eq=False)
class Sites:
    """An effort is 0 at rest, and 1 at the calibration's usual contraction."""

    #: These are the channels of the closing site and, if there are two, of the opening one.
    electrodes: tuple[int, ...]
    #: The efforts are (levels - rest_levels) @ weights, which takes out the cross-talk.
    rest_levels: Array
    weights: Array
    #: These are the efforts at which each site moves the hand, unless the wearer sets others.
    thresholds: tuple[float, ...]

    @property
    def gestures(self) -> tuple[str, ...]:
        """Return rest, and then each site's movement."""
        return (REST, *MOVEMENTS[: len(self.electrodes)])

    def plan(self, recipe: Recipe, choices: Choices, sensitivities: Sequence[float]) -> Plan:
        """Return the plan. With two sites, two pulses of the opening one choose the next grip."""
        own = [choices.of(name) for name in self.gestures[1:]]
        on = [
            min(usual * 4 ** (0.5 - level), 0.8) if site.threshold is None else site.threshold
            for usual, level, site in zip(self.thresholds, sensitivities[1:], own, strict=True)
        ]
        off, weights = [_OFF * each for each in on], self.weights * [site.gain for site in own]
        if len(own) == 1:
            limits = SiteLimits((0, *off), (_REST_DWELL, _DWELL), (0, *on))
            recogniser = SiteRecogniser(self.rest_levels, weights, off)
            return Plan(recipe, self.gestures, recogniser, limits, scheme=Scheme(choices.one_site))
        both = choices.co_contraction not in ("", NO_EFFECT)
        dwell = _WARY_DWELL if both else _DWELL
        return Plan(
            recipe,
            (*self.gestures, CO_CONTRACTION) if both else self.gestures,
            SiteRecogniser(self.rest_levels, weights, off, both),
            SiteLimits(
                least_efforts=(0, *off, min(off)),
                dwells=(_REST_DWELL, dwell, dwell, _BOTH_DWELL),
                start_efforts=(0, *on, max(on)),
                doubtful_share=0.45 if both else 0.8,
            ),
            TriggerTable((Trigger(TriggerKind.DOUBLE_PULSE, OPEN, Effect.NEXT_GRIP),)),
        )

    def recognise(self, values: Array) -> tuple[Array, Array]:
        """Score windows by their features, which are the channels' levels."""
        recogniser = SiteRecogniser(self.rest_levels, self.weights, self.thresholds)
        nothing = np.zeros(len(values))
        found = recogniser.weigh(Frames(nothing, nothing, values, values, values, nothing))
        scores = np.array([each.scores for each in found]).reshape(len(values), -1)
        return scores, np.empty((len(values), 0))

    def rules(self, gestures: Sequence[str]) -> list[Rule]:
        return []
