"""A first-order Sugeno system with bell sets, and its hybrid learning (Jang, 1993)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from emg_prosthesis._support.types import Array

_SLOPE_RANGE = (0.5, 4.0)
_FIRST_STEP = 0.1
# Squared distances in widths are kept in this range, where their logarithms and powers are finite.
_NEAREST, _FARTHEST = 1e-30, 1e30
_LARGEST_PRODUCT = 1e300
# Windows are inferred in batches that make about this many values, so that memory stays small.
_BATCH_VALUES = 1 << 19


@dataclass(frozen=True, eq=False)
class Sugeno:
    """Rule r's set on input j is 1 / (1 + |(x - c) / a| ** (2 b)), and AND is the product."""

    #: c, a and b, each (rules, inputs).
    centres: Array
    widths: Array
    slopes: Array
    #: (rules, inputs + 1, outputs). The last row of each rule is its constant.
    consequents: Array

    def strengths(self, inputs: Array) -> Array:
        """(windows, rules), each row summing to 1."""
        return _normalised(self._powers(self._squares(inputs)))

    def infer(self, inputs: Array) -> tuple[Array, Array]:
        """The (windows, outputs) weighted average, and the strengths."""
        if len(inputs) > (size := _BATCH_VALUES // self.centres.size + 1):
            parts = [self.infer(inputs[at : at + size]) for at in range(0, len(inputs), size)]
            outputs, strengths = map(np.concatenate, zip(*parts, strict=True))
            return outputs, strengths
        strengths = self.strengths(inputs)
        return (strengths[:, None] @ self._rule_outputs(inputs))[:, 0], strengths

    def error(self, inputs: Array, targets: Array, weights: Array) -> float:
        """The weighted sum of squared errors."""
        return float(weights @ ((self.infer(inputs)[0] - targets) ** 2).sum(axis=1))

    def gradients(
        self, inputs: Array, targets: Array, weights: Array
    ) -> tuple[Array, Array, Array]:
        """Of `error`, with respect to the centres, widths and slopes."""
        squares = self._squares(inputs) + _NEAREST
        powers, squares = self._powers(squares).T, squares.T
        strengths, proposals = _normalised(powers.T), self._rule_outputs(inputs)
        outputs = strengths[:, None] @ proposals
        by_output = 2 * weights[:, None] * (outputs[:, 0] - targets)
        by_log_strength = strengths * ((proposals - outputs) @ by_output[..., None])[..., 0]
        by_log_power = -by_log_strength[..., None] * powers / (1 + powers)
        offsets = (inputs[:, None] - self.centres) / self.widths
        factor = -2 * self.slopes / self.widths
        return (
            factor * (by_log_power * offsets / squares).sum(axis=0),
            factor * by_log_power.sum(axis=0),
            (by_log_power * np.log(squares)).sum(axis=0),
        )

    def _squares(self, inputs: Array) -> Array:
        """(inputs, rules, windows), because numpy is much quicker along a long last axis."""
        squares = np.ascontiguousarray(inputs.T)[:, None] - self.centres.T[..., None]
        squares /= self.widths.T[..., None]
        squares *= squares
        return np.minimum(squares, _FARTHEST, out=squares)

    def _powers(self, squares: Array) -> Array:
        return squares if self._plain else squares ** self.slopes.T[..., None]

    def _rule_outputs(self, inputs: Array) -> Array:
        linear, constant = self._flat_consequents
        return (inputs.dot(linear) + constant).reshape(len(inputs), len(self.centres), -1)

    @cached_property
    def _plain(self) -> bool:
        return bool((self.slopes == 1).all())

    @cached_property
    def _flat_consequents(self) -> tuple[Array, Array]:
        flat = self.consequents.swapaxes(0, 1).reshape(self.consequents.shape[1], -1)
        return flat[:-1], flat[-1]


def _normalised(powers: Array) -> Array:
    """(windows, rules) from (inputs, rules, windows). The limit keeps far inputs from 0 / 0."""
    factors = powers + 1
    np.minimum(factors, _LARGEST_PRODUCT ** (1 / len(powers)), out=factors)
    strengths = 1 / np.multiply.reduce(factors)
    return (strengths / np.add.reduce(strengths)).T


def least_squares(
    system: Sugeno, inputs: Array, targets: Array, weights: Array, ridge: float, prior: Array
) -> Sugeno:
    """The best consequents for these sets. The ridge pulls each rule to its row of `prior`."""
    strengths = system.strengths(inputs)
    rules, size = system.centres.shape
    constant = 3.0  # as large as the inputs are, so that the ridge bears on both alike
    design = np.full((len(inputs), rules, size + 1), constant)
    np.subtract(inputs[:, None], system.centres, out=design[..., :size])
    root = np.sqrt(weights)[:, None]
    design *= (strengths * root)[..., None]
    flat = design.reshape(len(inputs), -1)
    normal = flat.T @ flat
    normal[np.diag_indices_from(normal)] += ridge
    solved = np.linalg.solve(normal, flat.T @ (root * (targets - strengths @ prior)))
    consequents = solved.reshape(rules, size + 1, -1)
    at_centre = constant * consequents[:, size] + prior
    consequents[:, size] = at_centre - (system.centres[:, None] @ consequents[:, :size])[:, 0]
    return replace(system, consequents=consequents)


def hybrid_learning(
    system: Sugeno,
    inputs: Array,
    targets: Array,
    weights: Array,
    ridge: float,
    prior: Array,
    epochs: int,
) -> tuple[Sugeno, list[float]]:
    """Least squares for the consequents in turn with back-propagation for the sets.

    Gives the system and its error before the first epoch and after each. A step that does not
    lower the error is taken back, and the next is half as long.
    """
    system = least_squares(system, inputs, targets, weights, ridge, prior)
    errors, step, floor = [system.error(inputs, targets, weights)], _FIRST_STEP, system.widths / 4
    gradients = None
    for _ in range(epochs):
        gradients = gradients or system.gradients(inputs, targets, weights)
        trial = _stepped(system, gradients, step, floor)
        trial = least_squares(trial, inputs, targets, weights, ridge, prior)
        error = trial.error(inputs, targets, weights)
        if error < errors[-1]:
            system, gradients, step = trial, None, step * 1.1
        else:
            error, step = errors[-1], step / 2
        errors.append(error)
    return system, errors


def _stepped(system: Sugeno, gradients: tuple[Array, ...], step: float, floor: Array) -> Sugeno:
    """Centres and widths move in units of the set's width, and the most of all by `step`."""
    centres, widths, slopes = (
        gradients[0] * system.widths,
        gradients[1] * system.widths,
        gradients[2],
    )
    size = step / (np.abs([centres, widths, slopes]).max() + 1e-300)
    return replace(
        system,
        centres=system.centres - size * centres * system.widths,
        widths=np.maximum(system.widths * np.exp(-size * widths), floor),
        slopes=np.clip(system.slopes - size * slopes, *_SLOPE_RANGE),
    )
