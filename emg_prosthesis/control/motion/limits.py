"""The last word on where a joint may go."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import Joints

#: After a stall the hand carries on from where it is, instead of leaping to catch up.
MAX_STEP_SECONDS = 0.06
#: How far a command may run ahead of a measured joint, in seconds at its top speed.
MAX_LEAD_SECONDS = 0.12
#: The same for a joint at its load limit, and then only toward the open hand.
LOADED_LEAD_SECONDS = 0.03


def limited_step(joints: Joints, position: Array, target: Array, seconds: float) -> Array:
    """From `position` toward `target`, within the joint and speed limits.

    A joint whose target is not finite stays. One found outside its range comes back at its speed.
    """
    reach = joints.speed * (min(seconds, MAX_STEP_SECONDS) if seconds > 0 else 0.0)
    inside = np.minimum(np.maximum(target, joints.lower), joints.upper)
    wanted = np.where(np.isfinite(target) & (target != position), inside, position)
    return np.minimum(np.maximum(wanted, position - reach), position + reach)


def yielding(joints: Joints, last: Array, step: Array, measured: Array, loaded: Array) -> Array:
    """`step`, except that a lagging or loaded joint is pushed no further than `last`.

    Nothing is pulled back, so a grip keeps its force, and a loaded joint can still open.
    """
    lead = joints.speed * np.where(loaded, LOADED_LEAD_SECONDS, MAX_LEAD_SECONDS)
    lowest = measured - np.where(loaded & (measured <= 0), 0.0, lead)
    highest = measured + np.where(loaded & (measured >= 0), 0.0, lead)
    return np.clip(step, np.minimum(last, lowest), np.maximum(last, highest))


def opening_only(last: Array, step: Array, which: Array) -> Array:
    """`step`, except that the joints in `which` may only move toward the open hand."""
    return np.where(which, np.clip(step, np.minimum(last, 0), np.maximum(last, 0)), step)
