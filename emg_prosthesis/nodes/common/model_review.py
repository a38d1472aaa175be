"""A model as the message that describes it to the wearer."""

import math
from array import array
from typing import Any

import numpy as np
from std_msgs.msg import Float32MultiArray, MultiArrayDimension

from emg_prosthesis.learning.anfis.sugeno import Sugeno
from emg_prosthesis.learning.coaching.patterns import rules_in_electrodes, usual_levels
from emg_prosthesis.learning.coaching.verdicts import verdicts
from emg_prosthesis.learning.model import Model
from emg_prosthesis.msg import GestureReview, ModelReview

_SET_AXES = ("input", "rule", "centre_width_slope")


def review_message(model: Model | None, stamp: Any) -> Any:
    message = ModelReview()
    message.header.stamp = stamp
    if model is not None:
        levels = {} if model.memory.examples is None else usual_levels(model.memory.examples)
        message.rules, message.synthetic = rules_in_electrodes(model), model.setup.synthetic
        message.gestures = [
            GestureReview(gesture=name, levels=array("f", levels[name]), **verdict._asdict())
            for name, verdict in verdicts(model).items()
        ]
    return message


def sets_message(model: Model | None) -> Any:
    """Gives the centre, width and slope of each bell of an ANFIS. Other systems have none."""
    system, message = getattr(model and model.recognizer, "system", None), Float32MultiArray()
    if isinstance(system, Sugeno):
        bells = np.stack([system.centres.T, system.widths.T, system.slopes.T], axis=-1)
        message.data = array("f", bells.ravel().tolist())
        message.layout.dim = [
            MultiArrayDimension(label=label, size=size, stride=math.prod(bells.shape[axis:]))
            for axis, (label, size) in enumerate(zip(_SET_AXES, bells.shape, strict=True))
        ]
    return message
