"""The plan: all that control needs to know of a model and of its wearer's choices.

Learning compiles it, and nothing changes it afterwards. Its times are in seconds.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from emg_prosthesis.control.decisions.evidence import Recogniser
from emg_prosthesis.control.decisions.gating.gates import Limits
from emg_prosthesis.control.decisions.one_site import Scheme
from emg_prosthesis.control.decisions.phases import Trend
from emg_prosthesis.control.decisions.triggers.table import TriggerTable
from emg_prosthesis.signal.recipe import Recipe


@dataclass(frozen=True, eq=False)
class Plan:
    recipe: Recipe
    gestures: tuple[str, ...]
    recogniser: Recogniser
    limits: Limits
    triggers: TriggerTable = field(default_factory=TriggerTable)
    #: The gestures that move the hand to another pose than that of their own name.
    poses: Mapping[str, str] = field(default_factory=dict)
    #: The gestures whose speed has a factor. One that is switched off has 0.
    speed_factors: Mapping[str, float] = field(default_factory=dict)
    #: The number of decisions in a majority vote, where 1 is no vote.
    vote: int = 1
    #: How a Mamdani system tells the start of a contraction from its end.
    trend: Trend | None = None
    #: How a single muscle both closes and opens the hand.
    scheme: Scheme | None = None
    #: The gestures that may not grip with the hand's whole strength.
    ceilings: Mapping[str, float] = field(default_factory=dict)
    #: The gestures that hold the hand, because keeping up cannot yet tell which they are.
    unsure: frozenset[str] = frozenset()

    @cached_property
    def tick(self) -> float:
        """Return the seconds from one decision to the next."""
        return self.recipe.step / self.recipe.rate
