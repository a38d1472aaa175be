"""From ordinary use to a model: the belief's guesses become today's examples."""

from dataclasses import replace

import numpy as np

from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.adaptation.belief import Belief
from emg_prosthesis.learning.adaptation.listening import ContractionListener, Heard
from emg_prosthesis.learning.examples import Examples, healthy, join_examples
from emg_prosthesis.learning.model import Model
from emg_prosthesis.signal.extractor import Frames

#: A shorter contraction, in seconds, is mostly its own rise and fall, and makes a poor example.
LONG_ENOUGH = 0.8
# Of a recording it weighs this many contractions, and of each gesture it learns from the second.
_MOST, _NEWEST = 200, 6
# Parts of a contraction that last this many seconds, and whose patterns have this squared distance,
# are two gestures.
_SHORTEST_PART, _ANOTHER = 1.5, 0.5
# A contraction begins with a surge of so many seconds, which misleads where it is the only example.
_SURGE = 0.5


def belief_after(model: Model, frames: Frames) -> Belief:
    """Weigh the last contractions in a recording's windows."""
    listener = ContractionListener(model, rising=_SURGE)
    found = listener.hear(frames) + listener.end()
    long = [each for each in found if not each.under_way and each.seconds >= LONG_ENOUGH]
    belief = Belief.about(model)
    return belief.after_all([part for each in long[-_MOST:] for part in _parts(each, belief)])


def _parts(heard: Heard, belief: Belief) -> list[Heard]:
    """Cut a contraction in two where one gesture gave way to another of like amplitudes."""
    count, sums = len(heard.frames), belief.patterns.of(heard.frames.values).cumsum(axis=0)
    least = round(count * _SHORTEST_PART / heard.seconds)
    if not len(cuts := np.arange(least, count - least)):
        return [heard]
    first, second = (
        sums[cuts - 1] / cuts[:, None],
        (sums[-1] - sums[cuts - 1]) / (count - cuts)[:, None],
    )
    apart = np.square(first - second).sum(axis=1)
    best = int((apart * cuts * (count - cuts)).argmax())
    if apart[best] < _ANOTHER:
        return [heard]
    cut, seconds = cuts[best], heard.seconds * cuts[best] / count
    return [
        replace(heard, frames=heard.frames[:cut], seconds=seconds),
        Heard(heard.frames[cut:], heard.rest[:0], heard.seconds - seconds, heard.strength),
    ]


def guessed_examples(belief: Belief) -> Examples | None:
    """Return the newest sure contractions of each gesture, or None if no movement has any.

    Rest is taken only from just before them, because the pauses in other work are not rest.
    """
    found: dict[str, list[Frames]] = {name: [] for name in (*belief.model.gestures, REST)}
    for heard, name in belief.labelled():
        if name != REST and (heard.seconds >= LONG_ENOUGH or heard.meant):
            found[name].append(heard.frames)
            found[REST].append(heard.rest)
    parts = [
        Examples.of(sound, name)
        for name in belief.model.gestures
        for frames in found[name][-_NEWEST * (2 if name == REST else 1) :]
        if len(sound := healthy(frames, belief.model.recipe))
    ]
    if all(part.gestures == (REST,) for part in parts):
        return None
    examples = join_examples(parts)
    return replace(examples, guessed=np.ones(len(examples), dtype=bool))
