"""The rate and the losses that Lab Streaming Layer's time stamps show, live or in a file.

A sender stamps samples when it passes them on, so they may be late. Late samples are made up for
by those that follow. After a loss, all that follow stay late.
"""

import numpy as np

from emg_prosthesis._support.types import Array

#: A declared rate stands if the measured one is within this share of it.
TOLERANCE = 0.04
#: How far to look, before and after a late sample, for the most punctual one.
LOOK_SECONDS = 0.25
_UNEVEN_SECONDS = 0.01
_PAUSE_SECONDS = 0.5


def true_rate(stamps: Array, declared: float) -> float | None:
    """The declared rate if the stamps bear it out, and else theirs."""
    steps = np.diff(stamps[np.isfinite(stamps)])
    steps = (
        steps[np.abs(steps) <= max(_PAUSE_SECONDS, 3 * np.median(steps))] if len(steps) else steps
    )
    if (seconds := float(steps.sum())) < 1.0:
        return declared or (float(f"{len(steps) / seconds:.3g}") if seconds > 0 else None)
    measured = len(steps) / seconds
    if 0 < declared < np.inf:
        times = np.cumsum(steps)
        lost = lost_before(times, declared, jitter(times, declared))
        # Losses with every chunk are none: the chunks are stamped by the wrong rate.
        rare = np.count_nonzero(lost) <= seconds / LOOK_SECONDS
        with_losses = measured + rare * float(lost.sum()) / seconds
        if min(abs(rate / declared - 1) for rate in (measured, with_losses)) <= TOLERANCE:
            return declared
    rough = float(f"{measured:.2g}")
    return rough if abs(rough / measured - 1) < 0.01 else float(f"{measured:.3g}")


def jitter(stamps: Array, rate: float) -> float:
    """In seconds, how late a sample may be without being suspect."""
    steps = np.diff(stamps[:100_000])
    excess = steps - 1 / rate
    if not len(steps) or ((np.abs(excess) > 0.25 / rate).mean() < 0.02 and (steps > 0).all()):
        return 0.5 / rate
    # Stamps that were counted out by a wrong rate are even, but all of them late.
    return max(_UNEVEN_SECONDS, 2 / rate, 2 * float(np.median(steps)))


def lost_before(stamps: Array, rate: float, jitter: float) -> Array:
    """For each sample, how many are missing just before it."""
    lost = np.zeros(len(stamps), dtype=int)
    lag = np.nan_to_num(stamps, posinf=0, neginf=0) - np.arange(len(stamps)) / rate
    look, last = max(2, int(min(LOOK_SECONDS * rate, 10_000))), 0
    for index in np.flatnonzero(np.diff(lag) > jitter) + 1:
        rise = lag[index : index + look].min() - lag[max(last, index - look) : index].min()
        rise = min(rise, lag[index] - lag[index - 1])
        if rise > jitter:
            lost[index], last = min(max(1, round(rise * rate)), 2**31), int(index)
    return lost
