"""The controller and the hand's supervisor, joined as the graph joins them, on a made-up clock."""

import numpy as np

from emg_prosthesis.control.hand_control import HandControl, HandState, Wish
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.motion.steps import HORIZON
from emg_prosthesis.hands import HandSettings, open_hand
from emg_prosthesis.hands.supervisor import Supervisor

STEP = 0.025


class BenchHand:
    def __init__(self, hand="virtual", profile="", real=False):
        self.hand = open_hand(HandSettings(hand, profile=profile))
        self.supervisor = Supervisor(self.hand)
        self.control = HandControl(load_poses())
        self.real, self.now, self.points = real, 0.0, []
        self.step(None)

    @property
    def position(self):
        return self.supervisor.position.copy()

    def angle(self, joint):
        return self.position[self.supervisor.names.index(joint)]

    def is_at(self, gesture):
        return not np.any(np.abs(self.control.poses[gesture] - self.position) > 0.01)

    def step(self, point):
        supervisor = self.supervisor
        if point is not None:
            self.points.append(point)
            supervisor.follow(
                supervisor.names, [(HORIZON, point)], self.now, 0, self.control.strength
            )
        supervisor.step(self.now)
        self.control.motion.observe(supervisor.position, self.now)
        state = HandState(self.real, supervisor.enabled, supervisor.releasing, self.hand.measured)
        self.control.set_hand(state, self.now)
        self.now += STEP

    def act(self, action, seconds, speed=1.0, prompt=None, delay=0, **wish):
        """Decisions for that long, or silence if `action` is None."""
        for _ in range(round(seconds / STEP)):
            if prompt:
                self.control.set_prompt(prompt, self.now)
            point = self.control.tick(self.now) if self._was_guided() else None
            if action is not None:
                decided = self.control.act(Wish(action, speed, **wish), self.now, delay)
                point = point if decided is None else decided
            self.step(point)
        return self

    def restart_controller(self):
        self.control = HandControl(load_poses())
        self.step(None)
        return self

    def _was_guided(self):
        """Like the node's timer, which ticks once more after the guidance has ended."""
        return self.control.guided(self.now) or self.control.guided(self.now - STEP)
