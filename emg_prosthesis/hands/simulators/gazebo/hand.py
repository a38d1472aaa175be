"""A hand in Gazebo's physics, which it starts and ends itself."""

import time
from functools import partial

import numpy as np

from emg_prosthesis._support.process import has_screen
from emg_prosthesis._support.types import Array
from emg_prosthesis.hands import HandSettings
from emg_prosthesis.hands.base import Hand, Reading
from emg_prosthesis.hands.simulators.gazebo.simulation import Simulation
from emg_prosthesis.hands.simulators.gazebo.world import write_scene
from emg_prosthesis.hands.simulators.scene import load_scene
from emg_prosthesis.hands.simulators.servos import GripWatch, servo_efforts

SILENT_SECONDS = 0.5


class GazeboHand(Hand):
    measured = True

    def __init__(self, settings: HandSettings) -> None:
        super().__init__(settings)
        scene = load_scene(settings.profile or "cylinder", settings.side, window=True)
        window = scene.window and has_screen()
        self.simulation = Simulation(partial(write_scene, scene), self.joints.names, window)
        self._has_stand = scene.prop is not None
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._resets = self.simulation.state.resets
        self._goal: Array = np.zeros(len(self.joints.names))
        self._grip = GripWatch(self.joints.names)

    def read(self, now: float) -> Reading | None:
        state = self.simulation.update()
        if self.simulation.ended:
            self.problem = f"Gazebo has ended ({self.simulation.last_words()}). Start again."
            return None
        if state.resets != self._resets:
            # Being away for one step makes the supervisor forget where the hand was going.
            self._start_afresh()
            return None
        if time.monotonic() - state.sent > SILENT_SECONDS:
            self.problem = "Gazebo is paused, or too busy to answer. The hand holds until it runs."
            return None
        self.problem = ""
        position = np.array(state.position)
        if self._has_stand and self._grip.has_gripped(self._goal, position, state.time):
            self.simulation.order(remove="stand")
        return Reading(position, effort=servo_efforts(self._goal, position), goal=self._goal)

    def write(self, position: Array, now: float) -> None:
        self._goal = position
        self.simulation.order(targets=position.tolist())

    def close(self) -> None:
        self.simulation.close()
