"""A stand-in wearer that answers each prompt with a real, recorded contraction."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import cycle

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, spelled_as
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.signal.envelope import looks_like_envelope
from emg_prosthesis.signal.stream import StreamInfo
from emg_prosthesis.sources.stand_ins.wearer import Intent, StandIn

_BLEND_SECONDS = 0.05


def stream_info(recording: Recording) -> StreamInfo:
    envelope = looks_like_envelope(recording.samples, recording.rate)
    return StreamInfo(recording.rate, recording.channels, envelope, recording.synthetic)


class RecordedWearer(StandIn):
    """Plays `training` while the trainer listens and `test` otherwise, so that they never mix.

    Without `test`, the last repetition of `training` is kept back for it.
    """

    def __init__(self, training: Recording, test: Recording | None = None, seed: int = 0) -> None:
        super().__init__(training.rate, seed)
        taught, tested = training.contractions, test.contractions if test else ()
        if test is None:
            last = {label.gesture: label.repetition for label in taught}
            tested = tuple(label for label in taught if label.repetition == last[label.gesture])
            taught = tuple(label for label in taught if label not in tested)
        elif len(test.channels) != len(training.channels):
            raise EmgError(
                f"{test.name} has {len(test.channels)} channels, but {training.name} has "
                f"{len(training.channels)}. Use two recordings from the same electrodes."
            )
        self._pools = {True: _pool(training, taught), False: _pool(test or training, tested)}
        if any(REST not in pool for pool in self._pools.values()):
            raise EmgError(
                f"To follow prompts, {training.name} needs labels and two repetitions of rest. "
                "Add them, or give a test file that has rest too."
            )
        self.info = stream_info(training)
        #: The training contractions that have been played.
        self.taught_with: set[Contraction] = set()
        self._playing: tuple[object, ...] = ()
        self._left = np.empty((0, len(training.channels)))
        self._blend = max(1, round(_BLEND_SECONDS * training.rate))

    def _play(self, count: int, intent: Intent) -> Array:
        pool = self._pools[intent.training]
        asked = spelled_as(intent.gesture, pool)
        gesture = asked if asked in pool else REST
        self.problem = ""
        if gesture != asked:
            self.problem = f"The recording has no {intent.gesture} to play, so it rests instead."
        if self._playing != (gesture, intent.training, intent.trial):
            # Not even a blend may carry test signal into training.
            same_pool = self._playing[1:2] == (intent.training,)
            self._playing = (gesture, intent.training, intent.trial)
            self._left = self._left[: self._blend if same_pool else 0]
            self._append(pool[gesture], intent.training)
        while len(self._left) < count + self._blend:
            self._append(pool[gesture], intent.training)
        samples, self._left = self._left[:count], self._left[count:]
        return samples

    def _append(self, repetitions: Iterator[tuple[Contraction, Array]], training: bool) -> None:
        """Join the next repetition on with an equal-power blend, because a click would be heard."""
        label, samples = next(repetitions)
        if training:
            self.taught_with.add(label)
        overlap = min(self._blend, len(self._left), len(samples) // 2)
        kept = len(self._left) - overlap
        angle = np.linspace(0, np.pi / 2, overlap)[:, None]
        offset = samples.mean(axis=0)
        blend = (self._left[kept:] - offset) * np.cos(angle)
        blend += (samples[:overlap] - offset) * np.sin(angle) + offset
        self._left = np.concatenate([self._left[:kept], blend, samples[overlap:]])


def _pool(
    recording: Recording, labels: Iterable[Contraction]
) -> dict[str, Iterator[tuple[Contraction, Array]]]:
    found = defaultdict(list)
    for label in labels:
        found[label.gesture].append((label, recording.samples[label.start : label.stop]))
    return {gesture: cycle(repetitions) for gesture, repetitions in found.items()}
