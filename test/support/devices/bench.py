"""Runs real drivers against emulators, as the nodes do but without ROS."""

import time

import numpy as np
import pytest

from emg_prosthesis.hands import HandSettings, open_hand
from emg_prosthesis.hands.supervisor import Supervisor
from emg_prosthesis.sources import SourceSettings, open_source
from support.devices.base import until

INDEX = ["index_mcp", "index_pip", "index_dip"]


class HandRig:
    strength = 1.0

    def __init__(self, hand):
        self.hand, self.supervisor = hand, Supervisor(hand, enable=True)

    def until(self, condition, index=None):
        """Step until `condition()`, all the while asking for this angle of the index finger."""

        def step():
            now = time.monotonic()
            if index is not None:
                self.supervisor.follow(INDEX, [(0.06, [index] * 3)], now, 0, self.strength)
            self.supervisor.step(now)
            return condition()

        return until(step)

    def run(self, seconds, index=None):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end, index)

    def connected(self):
        return self.supervisor.reading is not None

    def angle(self):
        return self.supervisor.position[self.supervisor.names.index(INDEX[0])]


class Bench:
    def __init__(self, folder):
        self.folder, self.closers = folder, []

    def plug(self, device):
        self.closers.append(device.unplug)
        return device.at(self.folder / f"tty{len(self.closers)}")

    def hand(self, name, port, profile=""):
        hand = open_hand(HandSettings(hand=name, port=port, profile=str(profile)))
        self.closers.append(hand.close)
        return HandRig(hand)

    def source(self, name, **settings):
        source = open_source(SourceSettings(source=name, **settings))
        self.closers.append(source.close)
        return source


def take(source, count):
    """The next `count` samples or more, and how many were lost among them."""
    blocks = []
    until(lambda: blocks.extend(source.read(0)) or sum(len(b.samples) for b in blocks) >= count)
    return np.concatenate([block.samples for block in blocks]), sum(b.lost for b in blocks)


def complains(source, words):
    until(lambda: source.read(0) is not None and words in source.problem)
    return source.problem


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path)
    yield bench
    for close in reversed(bench.closers):
        close()
