"""Samples and frames to and from their messages."""

from array import array
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.msg import FeatureVector
from emg_prosthesis.signal.extractor import Frames
from emg_prosthesis.signal.recipe import MAX_CHANNELS, MAX_RATE, MIN_RATE


def samples_from(chunk: Any) -> Array | None:
    """An EmgChunk's (samples, channels), or None if its fields do not agree."""
    channels = chunk.channel_count
    if not (1 <= channels <= MAX_CHANNELS and MIN_RATE <= chunk.rate <= MAX_RATE):
        return None
    if len(chunk.samples) % channels or chunk.first_sample >= 2**62:
        return None
    return np.frombuffer(chunk.samples).reshape(-1, channels)


def feature_message(frames: Frames, row: int, recipe_id: str, chunk: Any) -> Any:
    return FeatureVector(
        header=chunk.header,
        recipe_id=recipe_id,
        sample=int(frames.sample[row]),
        after_gap=bool(frames.after_gap[row]),
        values=array("d", frames.values[row].tobytes()),
        levels=array("d", frames.levels[row].tobytes()),
        recent_levels=array("d", frames.recent_levels[row].tobytes()),
        electrodes=array("B", frames.electrodes[row].tobytes()),
        synthetic=chunk.synthetic,
    )


def frames_from(message: Any, after_gap: bool) -> Frames:
    return Frames(
        np.array([message.sample]),
        np.array([after_gap]),
        np.frombuffer(message.values)[None],
        np.frombuffer(message.levels)[None],
        np.frombuffer(message.recent_levels)[None],
        np.frombuffer(message.electrodes, dtype=np.uint8)[None],
    )
