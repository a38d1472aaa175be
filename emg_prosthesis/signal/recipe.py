"""Everything that turns samples into features. A model carries its recipe with it."""

import hashlib
import json
from dataclasses import asdict, dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.electrodes.states import Reference
from emg_prosthesis.signal.features import FeatureSet, Layout
from emg_prosthesis.signal.windows import decision_step

MAX_CHANNELS = 256
MIN_RATE, MAX_RATE = 10.0, 20_000.0
_MAX_WINDOW_SECONDS, _MAX_STEP_SECONDS = 5.0, 0.5
_ENOUGH_RATE = 2000.0
# Teaching makes several models a second, all with one recipe.
_feature_set = lru_cache(maxsize=8)(FeatureSet)


@dataclass(frozen=True)
class Recipe:
    rate: float
    channels: int
    #: Names from `signal.features`, each with optional settings: "ar(order=6)".
    features: tuple[str, ...]
    #: In samples.
    window: int
    #: The pass band in Hz. None for an envelope, which is not filtered.
    band: tuple[float, float] | None
    #: The notch in Hz, or 0 for none.
    mains: float
    #: Features of channel pairs look within groups of this many neighbours. 0 is all channels.
    group: int = 0
    #: Channels that carried no signal in training, counted from 0.
    unused: tuple[int, ...] = ()
    #: What healthy electrodes looked like. It changes no feature, so it is no part of the id.
    reference: Reference | None = None
    #: The samples between two decisions. 0 is the usual step for the rate.
    hop: int = 0

    def __post_init__(self) -> None:
        if not MIN_RATE <= self.rate <= MAX_RATE:
            raise EmgError(
                f"A rate of {self.rate:g} Hz cannot be used. "
                f"Record at {MIN_RATE:g} to {MAX_RATE:g} Hz, or check --rate."
            )
        if not 1 <= self.channels <= MAX_CHANNELS:
            raise EmgError(
                f"{self.channels} channels cannot be used. "
                f"Choose 1 to {MAX_CHANNELS} with --channels."
            )
        if not 2 <= self.window <= _MAX_WINDOW_SECONDS * self.rate:
            raise EmgError(
                f"A window of {self.window} samples cannot be used at {self.rate:g} Hz. "
                f"It must hold 2 samples and last at most {_MAX_WINDOW_SECONDS:g} s."
            )
        if not 0 <= self.hop <= _MAX_STEP_SECONDS * self.rate:
            raise EmgError(f"The step between windows can be at most {_MAX_STEP_SECONDS:g} s.")

    @property
    def step(self) -> int:
        return self.hop or decision_step(self.rate)

    def timed(self, window_ms: float | None, step_ms: float | None) -> "Recipe":
        """Returns this recipe with another window or step, where one is given."""
        if not all(each is None or 0 < each < 1e9 for each in (window_ms, step_ms)):
            raise EmgError("The window and the step must be above 0. Give them in milliseconds.")
        window, hop = (
            now if wish is None else max(1, round(wish * self.rate / 1000))
            for now, wish in ((self.window, window_ms), (self.hop, step_ms))
        )
        return replace(self, window=window, hop=hop * (hop != decision_step(self.rate)))

    @property
    def stride(self) -> int:
        """Features see every so many filtered samples: more would add noise and cost, not EMG."""
        return max(1, int(self.rate // _ENOUGH_RATE)) if self.band else 1

    @cached_property
    def feature_set(self) -> FeatureSet:
        length = len(range(0, self.window, self.stride))
        return _feature_set(
            self.features, self.rate / self.stride, self.channels, length, self.group
        )

    @property
    def layout(self) -> Layout:
        return self.feature_set.layout

    @cached_property
    def id(self) -> str:
        text = json.dumps(replace(self, reference=None).to_json(), sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def check_signal(self, rate: float, channels: int, name: str) -> None:
        if channels != self.channels:
            raise EmgError(
                f"The model is for {self.channels} channels, but {name} has {channels}.\n"
                "Choose the same electrodes with --channels, or train a model for this signal."
            )
        if abs(rate / self.rate - 1) > 0.01:
            raise EmgError(
                f"The model is for {self.rate:g} Hz, but {name} runs at {rate:g} Hz.\n"
                "Set the source's rate to match, or train a model for this signal."
            )

    def to_json(self) -> dict[str, Any]:
        fields = {**asdict(self), "rate": float(self.rate), "mains": float(self.mains)}
        # The usual step is left out, so that the ids of earlier releases' recipes stay the same.
        return {name: value for name, value in fields.items() if name != "hop" or value}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Recipe":
        fields = _with_tuples(fields)
        reference = fields["reference"] and Reference(**_with_tuples(fields["reference"]))
        return cls(**{**fields, "reference": reference})


def _with_tuples(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if type(value) is list else value for key, value in fields.items()}
