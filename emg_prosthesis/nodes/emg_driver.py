"""Publishes a source's samples as soon as they complete a decision."""

import time
from array import array
from dataclasses import asdict
from typing import Any

import numpy as np
from std_msgs.msg import Header, String

from emg_prosthesis.bringup.starter import reworded
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import gesture_name
from emg_prosthesis.msg import EmgChunk, ModelReview, Prompt
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.nodes.common.alarm import Alarm
from emg_prosthesis.nodes.common.base import ERROR, OK, WARN, Health, ProsthesisNode
from emg_prosthesis.nodes.common.prompts import prompt_from
from emg_prosthesis.nodes.common.shortcut import Outlet
from emg_prosthesis.nodes.requests.sensor_setup import SensorSetup
from emg_prosthesis.sources import SourceSettings, open_source
from emg_prosthesis.sources.chunker import Batch, Chunker

SILENT_SECONDS = 0.5
TRAINER_SECONDS = 15.0


class EmgDriver(ProsthesisNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("emg_driver", **options)
        self._open(self.read_settings(SourceSettings))
        self._chunks = Outlet(self, EmgChunk, "emg/raw")
        self.create_subscription(Prompt, "trainer/prompt", self._follow, qos.LATCHED)
        self.create_subscription(String, "emg/perform", self._perform, 10)
        self._setup = SensorSetup(self, self._settings, self._change_source)
        self._alarm = Alarm(self, self._chunker.wait, self._poll)
        self._held_until = 0.0

    def wait_for_trainer(self) -> None:
        """Hold a replay or a script back until the classifier has its model, to waste none."""

        def go(review: Any) -> None:
            self._held_until = 0.0

        if self._settings.source == "replay" or self._settings.script:
            self._held_until = time.monotonic() + TRAINER_SECONDS
            # The trainer sends its first review once it has handed over the model, if it has one.
            self.create_subscription(ModelReview, "trainer/review", go, qos.LATCHED, raw=True)

    def _open(self, settings: SourceSettings) -> None:
        self._settings, self._source = settings, open_source(settings)
        self._chunker = Chunker(self._source)
        #: A replay has ended, and all of it has been published.
        self.finished = False
        self._started = not self._source.paced
        self._problem = ""
        self._notes: tuple[str, ...] = ()
        self._published = -np.inf
        self._counted = (self.now(), 0, 0)
        self._measured_rate, self._new_gaps = 0.0, 0

    def _change_source(self, settings: SourceSettings) -> None:
        """If the new source is refused, the old one goes on. A device waits for its port."""
        old = self._source
        self._open(settings)
        old.close()
        self.keep_for_restart(**asdict(settings))
        self._alarm.set(self._chunker.wait)

    def _follow(self, message: Any) -> None:
        try:
            self._source.follow(prompt_from(message), self.now())
        except EmgError as error:
            self.get_logger().warning(str(error), throttle_duration_sec=5.0)

    def _perform(self, message: Any) -> None:
        try:
            self._source.perform(gesture_name(message.data), self.now())
        except EmgError as error:
            self.get_logger().warning(str(error))

    def _poll(self) -> None:
        if not self._started:
            self._started = self._chunks.subscribers() > 0 and time.monotonic() > self._held_until
            self._alarm.set(self._chunker.wait)
            return
        now, received = self.now(), None if self._source.paced else self.stamp()
        chunks = self._chunker.poll(now)
        for chunk in chunks:
            # A paced source's samples did not exist until it had made them.
            received = received or self.stamp()
            self._chunks.publish(_message(chunk, received))
            self._published = now
        if (problem := self._chunker.problem(now)) != self._problem:
            self._problem = problem
            self.report_health()
        if (notes := self._source.notes) != self._notes:
            for note in notes:
                if note not in self._notes:
                    self.get_logger().warning(reworded(note))
            self._notes = notes
        if self._source.finished:
            self.finished = True
            self._alarm.cancel()
            return
        self._alarm.set(now + self._chunker.wait - self.now())

    def health(self) -> Health:
        now, chunker, info = self.now(), self._chunker, self._source.info
        then, received, gaps = self._counted
        if abs(now - then) > 0.5:
            self._measured_rate = (chunker.received - received) / abs(now - then)
            self._new_gaps = chunker.gaps - gaps
            self._counted = (now, chunker.received, chunker.gaps)
        values = {
            "source": self._settings.source,
            "rate": f"{info.rate if info else 0:g}",
            "measured_rate": f"{self._measured_rate:.0f}",
            "channels": len(info.channels) if info else 0,
            "gaps": chunker.gaps,
            "lost_samples": chunker.lost,
            "synthetic": bool(info and info.synthetic),
        }
        if self._problem:
            return ERROR if now - self._published > SILENT_SECONDS else WARN, self._problem, values
        if self.finished:
            return OK, "The recording has ended.", values
        if not self._started:
            return OK, "Waiting for a subscriber to emg/raw.", values
        if self._new_gaps and not self._source.paced:
            return WARN, "Samples are being lost. Check the cable and the computer's load.", values
        return OK, "synthetic signal" if values["synthetic"] else "running", values

    def close(self) -> None:
        self._source.close()


def _message(chunk: Batch, stamp: Any) -> Any:
    info, (low, high) = chunk.info, chunk.info.clip or (0.0, 0.0)
    return EmgChunk(
        header=Header(stamp=stamp),
        first_sample=int(chunk.first_sample),
        rate=float(info.rate),
        channel_count=chunk.samples.shape[1],
        samples=array("d", chunk.samples.astype(np.float64, copy=False).tobytes()),
        clip_low=float(low),
        clip_high=float(high),
        envelope=bool(info.envelope),
        synthetic=bool(info.synthetic),
    )


NODE = EmgDriver
