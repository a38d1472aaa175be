"""A model as the message that describes it to the wearer."""

from array import array
from typing import Any

from emg_prosthesis.learning.coaching.patterns import rules_in_electrodes, usual_levels
from emg_prosthesis.learning.coaching.verdicts import verdicts
from emg_prosthesis.learning.model import Model
from emg_prosthesis.msg import GestureReview, ModelReview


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
