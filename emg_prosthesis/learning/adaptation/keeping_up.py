"""Keeping up: following a new wearing, and slow drift, from ordinary use as it happens."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from emg_prosthesis.gestures import REST, spoken
from emg_prosthesis.learning.adaptation.belief import Belief
from emg_prosthesis.learning.adaptation.guessing import LONG_ENOUGH, guessed_examples
from emg_prosthesis.learning.adaptation.listening import Heard
from emg_prosthesis.learning.adaptation.matching import Matcher
from emg_prosthesis.learning.adaptation.refitting import Refit
from emg_prosthesis.learning.adaptation.ring import Turn
from emg_prosthesis.learning.checking import spoiled_gesture
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model

# A model handles a gesture if it recognises this share of its windows, within this many times the
# usual distance. Fewer windows than the last show nothing.
_HANDLED, _FAMILIAR, _FEWEST_WINDOWS = 0.6, 3.0, 80
# Once it has learned from this many contractions of a gesture, one more changes little.
_ENOUGH = 3
_UNTURNED = Turn()


@dataclass(frozen=True, eq=False)
class Bearings:
    """What keeping up has found so far. `str` gives it in words."""

    #: The model to use. It is the taught one itself until something has been learned.
    model: Model
    #: The movements that must not move the hand, because it cannot yet tell which they are.
    unsure: tuple[str, ...] = ()
    #: The electrodes sit as they did when the model was taught, or else are turned like this.
    same_wearing: bool = True
    turn: Turn = _UNTURNED
    #: The gesture of each contraction that the model has learned from.
    learned: tuple[str, ...] = ()

    def __str__(self) -> str:
        if len(self.unsure) == len(set(self.model.gestures) - {REST}):
            return "Finding its bearings. Hold a gesture for a second or two."
        sentences = [self._wearing_in_words()]
        if self.learned:
            count, gestures = len(self.learned), _listed(self.learned)
            sentences.append(f"Learned from {count} of your contractions: {gestures}.")
        if self.unsure:
            sentences.append(f"Still finding its bearings for {_listed(self.unsure)}.")
        return " ".join(sentences)

    def for_control(self) -> Model:
        """Return the model, marked so that the unsure movements hold the hand.

        Their efforts count every electrode alike, so that pulses are heard at any angle of a band.
        """
        model, thresholds = self.model, self.model.thresholds
        if not self.unsure or thresholds is None:
            return model
        examples, weights = model.kept_examples(""), thresholds.effort_weights.copy()
        rises = examples.means(examples.levels - thresholds.rest_levels)
        for name in self.unsure:
            weights[model.gestures.index(name)] = 1 / (np.abs(rises[name]).sum() + 1e-300)
        thresholds = replace(thresholds, effort_weights=weights)
        return replace(model, thresholds=thresholds, unsure=self.unsure)

    def _wearing_in_words(self) -> str:
        if self.turn != _UNTURNED:
            return self.turn.in_words(self.model.recipe.channels)
        if self.same_wearing and not self.learned:
            return "The model still fits."
        return "The signal has drifted." if self.same_wearing else "The electrodes have shifted."


class Follower:
    """Takes contractions in turn, on one thread at a time.

    Every model is fitted afresh from the taught one, so that mistakes cannot pile up. `fits` says
    that the model was just fitted to this wearing, so that there are no bearings to find.
    """

    def __init__(self, model: Model, fits: bool = False) -> None:
        model.kept_examples("kept up to date")
        self._taught, self._matcher = model, Matcher(model)
        self._belief = Belief.about(model, fits)
        self._basis: object = None
        self.bearings = Bearings(model, self._belief.unsure())

    def learn(self, heard: Heard) -> bool:
        """Weigh one contraction, and say whether `bearings` has changed."""
        before = self.bearings
        if heard.seconds < LONG_ENOUGH and not (before.unsure or heard.meant):
            return False
        belief = self._belief.after(heard)
        unsure, labelled = belief.unsure(), dict(belief.labelled())
        if not heard.under_way:
            self._belief = belief
        elif labelled.get(heard, REST) in (REST, *unsure):
            return False
        elif not before.unsure and belief.same_wearing == before.same_wearing:
            return False  # nothing is urgent, so the end of the contraction is soon enough
        basis = (belief.turn, {each: name for each, name in labelled.items() if name != REST})
        if basis != self._basis and len(unsure) < belief.patterns.moving.sum():
            if (found := self._next(belief, labelled.get(heard, REST))) is None:
                return False
            self.bearings, self._basis = found, basis
        elif not (belief.same_wearing or belief.is_deliberate()):
            return False
        if unsure != self.bearings.unsure:
            self.bearings = replace(self.bearings, unsure=unsure)
        return (self.bearings.model, self.bearings.unsure) != (before.model, before.unsure)

    def _next(self, belief: Belief, newest: str) -> Bearings | None:
        """Fit a model to what is believed, unless the taught one or the one in use will do.

        Return None if the belief rests on what looks like other work, or would spoil a gesture.
        """
        taught, now, today = self._taught, self.bearings, guessed_examples(belief)
        if belief.same_wearing:  # the gestures that still work are left as they were taught
            today = today and today.of_gestures(_unhandled(taught, today))
            if not today:
                return Bearings(taught)
        if today is None:
            return None
        if not belief.is_deliberate():  # then what it has learned was other work too
            return Bearings(taught) if now.learned else None
        known = belief.turn == now.turn and Counter(now.learned)[newest] >= _ENOUGH
        if known and not _unhandled(now.model, today):
            return now
        setup = replace(taught.setup, adapted=taught.setup.adapted or not belief.same_wearing)
        refit = Refit.of(taught, self._matcher, today, belief.turn)
        if not refit.resembles_the_gestures(self._matcher):
            return None
        if spoiled_gesture(taught, model := refit.fitted(setup, quick=True)):
            return None
        gestures = today.gesture[np.unique(today.contraction, return_index=True)[1]]
        learned = tuple(gestures[gestures != REST].tolist())
        return Bearings(model, (), belief.same_wearing, belief.turn, learned)


def _unhandled(model: Model, examples: Examples) -> list[str]:
    """Name the movements among these examples that a model has something to learn about."""
    assert model.thresholds is not None
    labels = examples.indices(model.gestures)
    recognised = model.recognizer.recognise(examples.values)[0].argmax(axis=1) == labels
    handled = recognised & (model.thresholds.distances(examples.values, labels) <= _FAMILIAR)
    own = {name: handled[examples.gesture == name] for name in examples.gestures if name != REST}
    return [n for n, each in own.items() if len(each) >= _FEWEST_WINDOWS and each.mean() < _HANDLED]


def _listed(gestures: tuple[str, ...]) -> str:
    return ", ".join(map(spoken, dict.fromkeys(gestures)))
