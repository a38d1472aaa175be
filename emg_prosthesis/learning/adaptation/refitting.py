"""The step that every adaptation ends in: today's examples are checked, blended and fitted."""

from dataclasses import dataclass, replace

import numpy as np

from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.adaptation.blending import blended
from emg_prosthesis.learning.adaptation.matching import Matcher, Wearing, turned_examples
from emg_prosthesis.learning.adaptation.memory import remembering
from emg_prosthesis.learning.adaptation.ring import Turn, turns_of
from emg_prosthesis.learning.checking import Doubt, doubts_among
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model, Setup, fit_model

# Windows overlap, so this many of each gesture do nearly as well as all, in a part of the time.
_QUICK_WINDOWS, _JUDGE_WINDOWS = 200, 100
# How far off a band's angle may be, in electrodes.
_DOUBT = 0.15
# Gestures differ from each other as the model's do, with at least this correlation. A chore has
# contractions near every gesture too, but not in that order.
_LEAST_LIKENESS = 0.5
# No wearing takes most gestures further than this many times the usual distance between two.
_FARTHEST = 1.2


@dataclass(frozen=True, eq=False)
class Refit:
    """A model's earlier wearings, lined up with today's examples."""

    model: Model
    today: Examples
    wearings: list[Wearing]

    @classmethod
    def of(cls, model: Model, matcher: Matcher, today: Examples, turn: Turn | None) -> "Refit":
        """Line them up. `turn` is how the band has turned, or None to find that from the labels."""
        patterns = today.means(today.values)
        if turn is not None:  # so that all wearings agree, however few gestures were seen
            taught = matcher.taught.items()
            patterns = {n: turn.of_features(model.recipe, mean) for n, mean in taught} | patterns
        return cls(model, today, matcher.align(patterns, turn))

    @property
    def turn(self) -> Turn:
        return self.wearings[0].turn

    def resembles_the_gestures(self, matcher: Matcher) -> bool:
        """Tell whether guessed examples are the model's gestures, and not just other work."""
        now, then = matcher.beside_expected(self.today, self.wearings)
        if len(now) > 2 and matcher.likeness(now, then) < _LEAST_LIKENESS:
            return False
        return bool(np.median(matcher.distances(now, then).diagonal()) <= _FARTHEST)

    def doubts(self) -> list[Doubt]:
        """Judge each gesture's contractions by a model that is adapted to the other gestures."""
        model, today = self.model, self.today
        old = self._old().bounded(_JUDGE_WINDOWS)
        setup = replace(model.setup, adapted=True)

        def judge(others: Examples) -> Model:
            examples = blended(model.recipe, old, others) if len(others) else old
            return fit_model(setup, examples.bounded(2 * _JUDGE_WINDOWS), quick=True)

        folds = np.where(today.gesture == REST, -1, today.indices(today.gestures))
        return doubts_among(today, folds, judge)

    def fitted(self, setup: Setup, quick: bool = False) -> Model:
        """Return the model for today. It remembers the wearing that it came from."""
        model, ignored = self.model, self.model.memory.ignored
        examples = blended(model.recipe, self._old(setup.adapted), self.today)
        ignored = ignored and self.turn.of_examples(model.recipe, ignored)
        model = model.with_memory(earlier=remembering(model), ignored=ignored)
        return model.refitted(examples.bounded(_QUICK_WINDOWS) if quick else examples, setup, quick)

    def _old(self, put_on_anew: bool = True) -> Examples:
        doubt = _DOUBT * (put_on_anew and len(turns_of(self.model)) > 1)
        return turned_examples(self.model.recipe, self.wearings, doubt)
