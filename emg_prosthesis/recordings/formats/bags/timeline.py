"""The labels in a bag, by the time at which they were logged."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.recordings.assembly.channels import listed
from emg_prosthesis.recordings.formats.bags.codec import PROMPT
from emg_prosthesis.recordings.formats.bags.storage import Topic
from emg_prosthesis.recordings.guided.prompts import HOLD, RELAX
from emg_prosthesis.recordings.guided.script import REACTION_SECONDS

_PLAIN = re.compile(r"(std_msgs|example_interfaces)/msg/(String|U?Int\d+)")
_LABEL = re.compile(r"(.*/)?(gesture_)?(labels?|class|gesture)")
# Prompts repeat, so one that has run out with no successor means that the trainer has died.
_GRACE_SECONDS = 1.0


class LabelTimeline:
    """`asked` names the topic with the labels, if the user has chosen one."""

    def __init__(self, asked: str) -> None:
        self._asked = "/" + asked.strip("/") if asked else ""
        self._changes: defaultdict[str, list[tuple[int, Any]]] = defaultdict(list)
        self._prompts: dict[str, tuple[tuple[str, int], int]] = {}
        self._labels = self._repetitions = _Steps([])

    def wants(self, topic: Topic) -> bool:
        named = _LABEL.fullmatch(topic.name) or topic.name.endswith("/repetition")
        plain = _PLAIN.fullmatch(topic.kind) and (named or topic.name == self._asked)
        return topic.kind == PROMPT or bool(plain)

    def add(self, topic: Topic, time: int, message: Any) -> None:
        changes = self._changes[topic.name]
        if topic.kind != PROMPT:
            if not changes or changes[-1][1] != message.data:
                changes.append((time, message.data))
            return
        request = {HOLD: message.gesture, RELAX: REST}.get(message.phase, ""), message.trial
        before, start = self._prompts.get(topic.name, (None, 0))
        if request != before:
            start = time + round(REACTION_SECONDS * 1e9)
            while changes and changes[-1][0] >= time:
                changes.pop()
            changes += [(time, ""), (start, request[0])]
        elif changes[-1][1] == "" and request[0]:
            changes.pop()  # the expiry, which this repeat puts off
        self._prompts[topic.name] = request, start
        if request[0] and 0 < message.seconds_left < 1e6:
            changes.append((time + round((message.seconds_left + _GRACE_SECONDS) * 1e9), ""))

    def choose(self, signal: str) -> None:
        """Settles on the labels in the namespace of the topic `signal`. Prompts come last."""
        space = signal.removesuffix("emg/raw") if signal.endswith("emg/raw") else ""
        names = [name for name in self._changes if not name.endswith("/repetition")]
        if self._asked and self._asked not in names:
            known = listed(names) or "none"
            raise EmgError(f"The bag has no labels on {self._asked}. Its label topics: {known}.")
        near = [name for name in names if re.fullmatch(rf"{re.escape(space)}(\w+/)?\w+", name)]
        names = [self._asked] if self._asked else near or ([] if space else names)
        names = [name for name in names if name not in self._prompts] or names
        if len(names) > 1:
            raise EmgError(
                f"Several topics hold labels: {listed(names)}. Choose with --labels column=TOPIC."
            )
        for name in names:
            self._labels = _Steps(self._changes[name])
            self._repetitions = _Steps(self._changes[f"{name.rpartition('/')[0]}/repetition"])

    def at(self, times: Array) -> tuple[Array, Array]:
        """The label and the repetition at each time."""
        return self._labels.at(times), self._repetitions.at(times)


class _Steps:
    def __init__(self, changes: list[tuple[int, Any]]) -> None:
        changes = sorted(changes, key=lambda change: change[0])
        self._times = np.array([time for time, _ in changes], dtype=np.int64)
        self._values = np.array(["", *(value for _, value in changes)], dtype=object)

    def at(self, times: Array) -> Array:
        return np.asarray(self._values[np.searchsorted(self._times, times, side="right")])
