"""Filters the EMG, and publishes the features of each window."""

import json
import math
from collections import deque
from dataclasses import dataclass
from typing import Any

from std_msgs.msg import String

from emg_prosthesis._support.settings import setting
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model_file import load_starting_model
from emg_prosthesis.learning.presets.base import Signal
from emg_prosthesis.learning.presets.default import default_recipe
from emg_prosthesis.msg import EmgChunk, FeatureVector
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.nodes.common.base import ERROR, OK, WARN, Health, ProsthesisNode
from emg_prosthesis.nodes.common.frames import feature_message, samples_from
from emg_prosthesis.nodes.common.shortcut import Inlet, Outlet
from emg_prosthesis.signal.electrodes.states import STATE_NAMES, describe_faults
from emg_prosthesis.signal.filters import MAINS_FREQUENCIES
from emg_prosthesis.signal.live import LiveExtractor
from emg_prosthesis.signal.recipe import Recipe

SILENT_SECONDS = 1.0
TWO_SOURCES = "Two sources publish on emg/raw. End one, or give it its own --namespace."


@dataclass(frozen=True)
class ExtractorSettings:
    model: str = setting("", "A model file, whose recipe is used until the trainer sends another.")
    mains: float = setting(
        50.0, "The notch in Hz while there is no model.", choices=MAINS_FREQUENCIES
    )


class FeatureExtractor(ProsthesisNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("feature_extractor", **options)
        self._settings = self.read_settings(ExtractorSettings)
        self._wanted = (
            load_starting_model(self._settings.model).recipe if self._settings.model else None
        )
        self._signal: Signal | None = None
        self._recipe: Recipe | None = None
        self._extractor = LiveExtractor()
        self._problem, self._electrodes, self._heard = "", b"", self.now()
        # One source's count goes back only when it restarts. Two that take turns do so all along.
        self._first_sample, self._rewinds = 0, deque([-math.inf] * 3, maxlen=3)
        self._features = Outlet(self, FeatureVector, "emg/features")
        self.create_subscription(String, "trainer/recipe", self._take_recipe, qos.LATCHED)
        Inlet(self, EmgChunk, "emg/raw", self._extract)

    def _take_recipe(self, message: Any) -> None:
        try:
            recipe = Recipe.from_json(json.loads(message.data))
            recipe.layout  # noqa: B018 (an unknown feature fails here, not in mid-stream)
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            self.get_logger().error(f"The trainer's recipe cannot be used: {error}")
            return
        self._wanted, self._recipe = recipe, None

    def _extract(self, chunk: Any) -> None:
        if (samples := samples_from(chunk)) is None:
            text = "An EmgChunk was dropped. Check its rate, channel_count and samples."
            self.get_logger().warning(text, throttle_duration_sec=5.0)
            return
        signal = Signal(chunk.rate, chunk.channel_count, self._settings.mains, chunk.envelope)
        if self._recipe is None or signal != self._signal:
            self._recipe, self._signal = self._recipe_for(signal), signal
        self._heard = self.now()
        if chunk.first_sample < self._first_sample:
            self._rewinds.append(self._heard)
        self._first_sample = chunk.first_sample
        rails = (chunk.clip_low, chunk.clip_high) if chunk.clip_low < chunk.clip_high else ()
        for frames in self._extractor.push(self._recipe, samples, chunk.first_sample, rails):
            for row in range(len(frames)):
                self._features.publish(feature_message(frames, row, self._recipe.id, chunk))
            if (electrodes := frames.electrodes[-1].tobytes()) != self._electrodes:
                self._electrodes = electrodes
                self.report_health()

    def _recipe_for(self, signal: Signal) -> Recipe:
        """The model's if it fits. Otherwise one that at least shows the electrodes' state."""
        self._problem = ""
        if self._wanted is not None:
            try:
                self._wanted.check_signal(signal.rate, signal.channels, "the source")
                return self._wanted
            except EmgError as error:
                if self._settings.model and self._signal is None:
                    self.failure = error
                self._problem = " ".join(str(error).split())
        return default_recipe(signal)

    def health(self) -> Health:
        unused = self._recipe.unused if self._recipe else ()
        states = [0 if index in unused else state for index, state in enumerate(self._electrodes)]
        values = {
            "recipe": self._recipe.id if self._recipe else "",
            "electrodes": ", ".join(STATE_NAMES[state] for state in self._electrodes),
        }
        if self._problem:
            return ERROR, self._problem, values
        if self.now() - self._heard > SILENT_SECONDS and self._signal:
            return ERROR, "No EMG is arriving. Check emg_driver and the sensor.", values
        if self.now() - self._rewinds[0] < SILENT_SECONDS:
            return ERROR, TWO_SOURCES, values
        if any(states):
            return WARN, describe_faults(states), values
        return OK, "running" if self._signal else "Waiting for emg/raw.", values


NODE = FeatureExtractor
