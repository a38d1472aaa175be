"""A hand in MuJoCo's physics, built from the URDF."""

import os
import sys
from typing import Any

from emg_prosthesis._support.optional import require
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import HandSettings
from emg_prosthesis.hands.base import Hand, Reading
from emg_prosthesis.hands.simulators.mujoco_scene import (
    HEIGHT,
    STEP_SECONDS,
    build_model,
    load_scene,
)

#: After a stall, no more than this is simulated, so that catching up cannot cause the next one.
MAX_CATCH_UP_SECONDS = 0.1
#: The stand is taken away once this many fingers have pressed on the cylinder for this long.
GRIP_FINGERS, GRIP_SECONDS = 3, 0.5


class MujocoHand(Hand):
    measured = True

    def __init__(self, settings: HandSettings) -> None:
        super().__init__(settings)
        scene = load_scene(settings.profile)
        self._mujoco = require("mujoco", "mujoco", "The mujoco hand")
        self.model = build_model(self._mujoco, scene)
        self.data = self._mujoco.MjData(self.model)
        self._mujoco.mj_forward(self.model, self.data)
        self._angles = [self.model.joint(name).qposadr[0] for name in self.joints.names]
        self._servos = [self.model.actuator(name).id for name in self.joints.names]
        self._simulated_to: float | None = None
        self._on_stand, self._ungripped_at = scene.radius > 0, 0.0
        self._window = self._open_window() if scene.window else None

    def read(self, now: float) -> Reading:
        if self._simulated_to is None or now < self._simulated_to:
            self._simulated_to = now
        behind = min(now - self._simulated_to, MAX_CATCH_UP_SECONDS)
        steps = int(behind / STEP_SECONDS)
        self._simulated_to = now - max(behind - steps * STEP_SECONDS, 0.0)
        if steps:
            self._mujoco.mj_step(self.model, self.data, steps)
        if self._on_stand:
            self._mind_the_stand()
        if self._window is not None and self._window.is_running():
            self._window.sync()
        return Reading(self.data.qpos[self._angles], effort=self.data.actuator_force[self._servos])

    def write(self, position: Array, now: float) -> None:
        self.data.ctrl[self._servos] = position

    def close(self) -> None:
        if self._window is not None:
            self._window.close()

    def _mind_the_stand(self) -> None:
        cylinder = self.model.body("cylinder").id
        pairs = self.model.geom_bodyid[self.data.contact.geom]
        links = (self.model.body(body).name for pair in pairs if cylinder in pair for body in pair)
        fingers = {link.partition("_")[0] for link in links if "_" in link}
        if len(fingers) < GRIP_FINGERS:
            self._ungripped_at = self.data.time
        elif self.data.time - self._ungripped_at > GRIP_SECONDS:
            self.data.mocap_pos[0, 2] = -1.0
            self._on_stand = False

    def _open_window(self) -> Any:
        if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
            raise EmgError("MuJoCo's window needs a display. Set window: false in the scene.")
        viewer = require("mujoco.viewer", "mujoco", "MuJoCo's window")
        window = viewer.launch_passive(
            self.model, self.data, show_left_ui=False, show_right_ui=False
        )
        window.cam.lookat, window.cam.distance = (0, 0, HEIGHT - 0.05), 0.7
        window.cam.azimuth, window.cam.elevation = -140, -25
        return window
