"""Following an envelope's resting level, which creeps with sweat and warmth."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.electrodes.envelopes import swings
from emg_prosthesis.signal.electrodes.states import Reference

# These are shares of a channel's swing. A level that gets this far ahead has had an onset.
ONSET = 0.08
# The resting level follows by at most this much in a second.
FASTEST = 0.05
# A drift this small is left in the signal, so that a sound sensor's features stay as they are.
# One that is twice as large is taken out whole.
IGNORED = 0.04
#: This is the time constant with which it follows, in seconds.
SECONDS = 0.5


class DriftFollower:
    """A level that rises with no onset is the new rest. Nothing is followed in a contraction."""

    def __init__(self, reference: Reference, tick: float) -> None:
        self._rest, self._swing = np.array(reference.quiet), swings(reference)
        self._gain, self._fastest = min(tick / SECONDS, 1.0), FASTEST * tick
        self._drifts = [0.0] * len(self._rest)

    def without_drift(self, samples: Array, step: int) -> Array:
        """Return (channels, whole steps of samples), less what the sensors have drifted."""
        blocks = samples.reshape(len(samples), -1, step)
        found = []
        for rises in ((blocks.mean(axis=-1).T - self._rest) / self._swing).tolist():
            ahead = [rise - drift for rise, drift in zip(rises, self._drifts, strict=True)]
            fastest = self._fastest if max(ahead) < ONSET else 0.0
            self._drifts = [
                max(drift + min(self._gain * lead, fastest), 0.0)
                for drift, lead in zip(self._drifts, ahead, strict=True)
            ]
            found.append(self._drifts)
        drifts = np.array(found)
        offsets = np.clip(2 * (drifts - IGNORED), 0.0, drifts) * self._swing
        return (blocks - offsets.T[..., None]).reshape(samples.shape)
