"""The one way to label unlabelled use: weighing every account of how the electrodes sit.

An *account* says when the present wearing began, how the band was turned, and what each contraction
since then was: a gesture, rest, or other work. From those labels a Kalman filter follows where each
gesture lies today. Each new contraction branches every account once for each label, and only the
likely ones are kept. No account learns from another's labels, so a wrong guess does not feed on
itself: it loses to a rival once the evidence is in.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.adaptation.listening import Heard
from emg_prosthesis.learning.adaptation.patterns import Patterns
from emg_prosthesis.learning.adaptation.ring import Turn
from emg_prosthesis.learning.model import Model

# These are squared distances between patterns. Each gesture has moved by the first and all together
# by the second: within the wearing that the model knows, and in a new one.
_SAME_WEARING, _NEW_WEARING = (0.04, 0.01), (0.3, 0.05)
# A long contraction lies this far from its gesture. A short one adds one window's wavering for each
# so many seconds that it lasts, counted up to the last.
_REPETITION, _WAVERING_SECONDS, _LONG = 0.04, 0.12, 3.0
# A pattern behaves as if it had this many independent values, with tails as in Student's t.
_VALUES, _TAILS = 20, 8
# With each contraction, gestures fall back this share of the way to where they were taught.
_FORGETTING = 0.01
# The chance at the start that the electrodes sit as the model knows them, and the logarithm of the
# chance that they were put on anew since the last contraction.
_CHANCE_SAME, _PUT_ON_ANEW = 0.4, -9.0
# The same for the chance that they never moved, and that all before was other work. Steady work can
# look like a new wearing, and one true gesture must be enough to end that.
_NEVER_MOVED = -4.0
# The odds that a contraction of the usual strength is a gesture. They fall with these powers of its
# strength and of its wavering, which counts within this range of the usual one.
_ODDS, _WEAKNESS, _UNSTEADINESS, _WAVERING_RANGE = 10.0, 4.5, 5.0, (0.8, 1.4)
# A gesture that has not come yet is this many times as likely as one that has. Without this, two
# gestures that have both moved are easily taken for one.
_NOT_SEEN_YET = 20.0
# Where the wearer means to show the gestures, each one found adds this to an account's log chance.
_SHOWN = 4.0
# Most true gestures have at least these odds. One with less adds less.
_FIRM_ODDS = 3.0
# Two contractions are of one kind if they differ by less than this many times their noise.
_ALIKE = 0.8
# The share of rest among what is no gesture, and the odds that a wearer does what was meant.
_RESTING, _OBEYS = 0.3, 300.0
# A new kind of other work is as likely as one that has been seen this often.
_NEW_WORK = 6.0
# It keeps the best account of each turn, this many more, and none that is this unlikely.
_ACCOUNTS, _HOPELESS, _REMEMBERED = 100, -25.0, 48
# It is sure of a gesture, and of a contraction's label, with these chances.
_SURE, _LABELLED = 0.85, 0.65
# The labels that are not gestures: other work, and a contraction of the wearing before.
_OTHER, _BEFORE = -1, -2


@dataclass(frozen=True, eq=False)
class _Accounts:
    """Each field has a row for each account."""

    #: 0 for the wearing that the model knows, or else 1 more than the index of the turn.
    origin: Array
    log_chance: Array
    #: Where each gesture lies, and the (gestures, gestures) covariance of the errors in that.
    means: Array
    covariance: Array
    #: The label of each contraction that is remembered.
    labels: Array

    def __add__(self, other: "_Accounts") -> "_Accounts":
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self))
        return _Accounts(*map(np.concatenate, pairs))


@dataclass(frozen=True, eq=False)
class Belief:
    """What the contractions so far say. `after` gives the next belief, and changes nothing."""

    model: Model
    patterns: Patterns
    #: One account for each way in which a wearing can begin.
    _fresh: _Accounts
    #: The likeliest comes first.
    _accounts: _Accounts
    #: The contractions that are remembered, each with its pattern and that pattern's noise.
    _heard: tuple[tuple[Heard, Array, float], ...] = ()

    @classmethod
    def about(cls, model: Model, fits: bool = False) -> "Belief":
        """Begin with no evidence. `fits` says that the model was just fitted to this wearing."""
        patterns, alone = Patterns(model), np.eye(len(model.gestures), dtype=np.float32)
        spreads = [_SAME_WEARING] + [_NEW_WEARING] * len(patterns.turns)
        fresh = _Accounts(
            np.arange(len(spreads)),
            np.log([_CHANCE_SAME, *(1 - _CHANCE_SAME) * patterns.chances]),
            np.concatenate([patterns.expected[:1], patterns.expected]),
            np.array([own * alone + common for own, common in spreads]),
            np.zeros((len(spreads), 0), dtype=int),
        )
        known = replace(fresh, log_chance=np.where(fresh.origin == 0, 0.0, _HOPELESS))
        return cls(model, patterns, fresh, known if fits else fresh)

    @property
    def same_wearing(self) -> bool:
        return bool(self._accounts.origin[0] == 0)

    @property
    def turn(self) -> Turn:
        return self.patterns.turns[max(int(self._accounts.origin[0]) - 1, 0)]

    def unsure(self) -> tuple[str, ...]:
        """Name the movements that may be other ones.

        Rival accounts take them for others, or they have strayed to where another was expected.
        """
        moving, accounts = np.flatnonzero(self.patterns.moving), self._accounts
        found = accounts.means[0, moving]
        agreed = np.exp(accounts.log_chance) @ _keep_their_names(found, accounts.means[:, moving])
        in_place = _keep_their_names(found, self._fresh.means[accounts.origin[0], moving])
        return tuple(self.model.gestures[label] for label in moving[(agreed < _SURE) | ~in_place])

    def labelled(self) -> list[tuple[Heard, str]]:
        """Return the contractions of this wearing whose gestures are sure, the oldest first."""
        labels = self._accounts.labels
        sure = (np.exp(self._accounts.log_chance) @ (labels == labels[0]) > _LABELLED).tolist()
        return [
            (heard, self.model.gestures[label])
            for (heard, *_), label, is_sure in zip(self._heard, labels[0], sure, strict=True)
            if is_sure and label >= 0
        ]

    def has_heard_effort(self) -> bool:
        """Tell whether any contraction was more than a restless arm."""
        return any(label < 0 or self.patterns.moving[label] for label in self._accounts.labels[0])

    def is_deliberate(self) -> bool:
        """Tell whether the movements found are as firm and steady as gestures usually are."""
        movements = [heard for heard, name in self.labelled() if name != REST]
        odds = [
            _OBEYS if each.meant else self._odds(each, self._windows(each)) for each in movements
        ]
        return bool(odds and np.median(odds) >= _FIRM_ODDS)

    def after_all(self, contractions: Sequence[Heard]) -> "Belief":
        """Weigh a recording of one wearing, in which the wearer means to show the gestures.

        The longest of each kind of contraction comes first, and is expected to be a new gesture.
        """
        kinds: list[tuple[Heard, Array]] = []
        repeats, belief = [], self
        for heard in sorted(contractions, key=lambda each: -each.seconds):
            pattern, noise = self._windows(heard).mean(axis=0), self._noise(heard)
            if any(
                np.square(pattern - p).sum() < _ALIKE * (noise + self._noise(h)) for h, p in kinds
            ):
                repeats.append(heard)
            else:
                kinds.append((heard, pattern))
        for heard, _ in kinds:
            firm = min(self._odds(heard, self._windows(heard)) / _FIRM_ODDS, 1.0)
            belief = belief.after(heard, _SHOWN * firm * min(heard.seconds / _LONG, 1.0))
        for heard in repeats:
            belief = belief.after(heard, -np.log(_NOT_SEEN_YET))
        return belief

    def after(self, heard: Heard, novelty: float | None = None) -> "Belief":
        """Weigh one more contraction.

        `novelty` is for a recording of one wearing. It is added to the log chance of each gesture
        that has not come yet.
        """
        windows, fresh = self._windows(heard), self._fresh
        pattern, odds = windows.mean(axis=0), self._odds(heard, windows)
        noise = self._noise(heard)
        before = np.full((len(fresh.origin), len(self._heard)), _BEFORE)
        change = np.where(fresh.origin == 0, _NEVER_MOVED, _PUT_ON_ANEW) - 1e3 * (
            novelty is not None
        )
        accounts = self._accounts + replace(
            fresh, log_chance=fresh.log_chance + change, labels=before
        )
        errors = pattern - accounts.means
        variances = accounts.covariance.diagonal(axis1=1, axis2=2) + noise
        fits = _log_density(np.einsum("agv,agv->ag", errors, errors), variances)
        other = self._fit_of_other_work(pattern, noise, accounts, fits[-len(fresh.origin) + 1 :])
        unseen = ~(accounts.labels[..., None] == np.arange(fits.shape[1])).any(axis=1)
        if novelty is None and self._heard:  # a gesture often comes twice, or in two parts
            unseen |= accounts.labels[:, -1:] == np.arange(fits.shape[1])
        fits += (novelty or 0.0) * (unseen & self.patterns.moving)
        chances = np.column_stack([fits, other]) + self._log_priors(heard, odds, unseen)
        rows, labels, log_chance = _likely(chances + accounts.log_chance[:, None], accounts.origin)

        # The Kalman filter's step, which other work leaves out.
        learns = (labels != _OTHER)[:, None]
        shared = accounts.covariance[rows, labels] * learns
        gains = (shared / variances[rows, labels, None]).astype(np.float32)[..., None]
        means = accounts.means[rows] + gains * errors[rows, labels, None]
        covariance = accounts.covariance[rows] - gains * shared[:, None]
        origin, forgetting = accounts.origin[rows], np.float32(_FORGETTING) * learns[..., None]
        means += forgetting * (fresh.means[origin] - means)
        covariance += 2 * forgetting * (fresh.covariance[origin] - covariance)

        history = np.column_stack([accounts.labels[rows], labels])
        remembered = [*self._heard, (heard, pattern, noise)]
        if len(remembered) > _REMEMBERED:  # a rare gesture must outlast the common ones
            kinds = history[0] - _BEFORE
            oldest = int((kinds == np.bincount(kinds).argmax()).argmax())
            history = np.delete(history, oldest, axis=1)
            del remembered[oldest]
        accounts = _Accounts(origin, log_chance, means, covariance, history)
        return replace(self, _accounts=accounts, _heard=tuple(remembered))

    def _windows(self, heard: Heard) -> Array:
        """Return each window's pattern, with a faulty electrode filled in alike for every turn."""
        values = heard.frames.values
        if (faulty := heard.frames.electrodes != 0).any():
            missing = self.model.recipe.layout.touching(faulty)
            values = np.where(missing, self.patterns.centre, values)
        return self.patterns.of(values)

    def _noise(self, heard: Heard) -> float:
        return _REPETITION + self.patterns.wavering * _WAVERING_SECONDS / min(heard.seconds, _LONG)

    def _odds(self, heard: Heard, windows: Array) -> float:
        """Return the odds that it is a gesture: those are firm and steady, and work seldom is."""
        # Windows overlap, so a few of them show only a part of how much they waver.
        shown = max(1 - _WAVERING_SECONDS / heard.seconds, 0.5) * self.patterns.wavering
        wavering = np.clip(windows.var(axis=0).sum() / (shown + 1e-12), *_WAVERING_RANGE)
        return float(_ODDS * min(heard.strength, 1.0) ** _WEAKNESS / wavering**_UNSTEADINESS)

    def _fit_of_other_work(
        self, pattern: Array, noise: float, accounts: _Accounts, fits_anew: Array
    ) -> Array:
        """Other work looks like any gesture at any angle, or like other work before it."""
        blind = fits_anew[:, self.patterns.moving] + np.log(self.patterns.blind_chances)[:, None]
        new = _log_sum(blind) - np.log(blind.shape[1])
        apart = np.array([np.square(each - pattern).sum() for _, each, _ in self._heard])
        again = _log_density(apart, np.array([each + noise for *_, each in self._heard]))
        others = accounts.labels == _OTHER
        return new + np.log(
            (_NEW_WORK + others @ np.exp(again - new)) / (_NEW_WORK + others.sum(axis=1))
        )

    def _log_priors(self, heard: Heard, odds: float, unseen: Array) -> Array:
        """Return each account's chance of each label, before the pattern is known."""
        moving, gestures = self.patterns.moving, self.model.gestures
        shares = np.where(unseen, _NOT_SEEN_YET, 1.0) * moving
        chances = np.where(moving, odds * shares / shares.sum(axis=1, keepdims=True), _RESTING)
        if heard.meant in gestures:
            chances[:, gestures.index(heard.meant)] = _OBEYS
        chances = np.column_stack([chances, np.full(len(chances), 1 - _RESTING)])
        return np.log(chances / chances.sum(axis=1, keepdims=True))


def _keep_their_names(found: Array, means: Array) -> Array:
    """Tell of each row of `found` whether the nearest of (..., gestures, values) is its own."""
    nearness = 2 * means @ found.T - np.square(means).sum(axis=-1, keepdims=True)
    return nearness.argmax(axis=-2) == np.arange(len(found))


def _likely(log_chances: Array, origin: Array) -> tuple[Array, Array, Array]:
    """Choose among (accounts, labels), and give the account, label and log chance of each."""
    order = np.argsort(-log_chances, axis=None, kind="stable")
    rows, labels = np.divmod(order, log_chances.shape[1])
    ranked = log_chances[rows, labels]
    kept = np.arange(len(order)) < _ACCOUNTS
    kept[np.unique(origin[rows], return_index=True)[1]] = True
    kept &= ranked > ranked[0] + _HOPELESS
    labels[labels == log_chances.shape[1] - 1] = _OTHER
    return rows[kept], labels[kept], ranked[kept] - _log_sum(ranked[kept])


def _log_density(squared_distance: Array, variance: Array) -> Array:
    tail = np.log1p(_VALUES / _TAILS * squared_distance / variance).astype(float)
    return -_VALUES / 2 * np.log(variance) - (_VALUES + _TAILS) / 2 * tail


def _log_sum(logs: Array) -> float:
    return float(logs.max() + np.log(np.exp(logs - logs.max()).sum()))
