"""A recording in memory, whatever file it came from."""

from dataclasses import dataclass, field

from emg_prosthesis._support.types import Array


@dataclass(frozen=True)
class Contraction:
    """Samples `start` up to, but without, `stop` show one gesture. Rest counts as one."""

    start: int
    stop: int
    gesture: str
    repetition: int
    #: How the arm was held, if a guide asked for that.
    posture: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True, eq=False)
class Recording:
    """`samples` is (samples, channels), at `rate` samples a second.

    `breaks` holds, in order, the index of each sample that does not follow on from the one before.
    Filters start afresh there and no window spans one. `notes` are warnings for the user.
    """

    samples: Array
    rate: float
    channels: tuple[str, ...]
    contractions: tuple[Contraction, ...] = ()
    breaks: tuple[int, ...] = ()
    name: str = "the recording"
    notes: tuple[str, ...] = ()
    synthetic: bool = False

    @property
    def gestures(self) -> tuple[str, ...]:
        """The labels, in order of first appearance."""
        return tuple(dict.fromkeys(contraction.gesture for contraction in self.contractions))
