"""A hand in MuJoCo's physics, built from the URDF."""

from typing import Any

from emg_prosthesis._support.optional import require
from emg_prosthesis._support.process import has_screen
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import HandSettings
from emg_prosthesis.hands.base import Hand, Reading
from emg_prosthesis.hands.simulators.mujoco_scene import STEP_SECONDS, build_model
from emg_prosthesis.hands.simulators.scene import HEIGHT, load_scene
from emg_prosthesis.hands.simulators.servos import GripWatch

#: After a stall, no more than this is simulated, so that catching up cannot cause the next one.
MAX_CATCH_UP_SECONDS = 0.1


class MujocoHand(Hand):
    measured = True

    def __init__(self, settings: HandSettings) -> None:
        super().__init__(settings)
        scene = load_scene(settings.profile, settings.side)
        self._mujoco = require("mujoco", "mujoco", "The mujoco hand")
        self.model = build_model(self._mujoco, scene)
        self.data = self._mujoco.MjData(self.model)
        self._mujoco.mj_forward(self.model, self.data)
        self._angles = [self.model.joint(name).qposadr[0] for name in self.joints.names]
        self._servos = [self.model.actuator(name).id for name in self.joints.names]
        self._simulated_to: float | None = None
        self._grip = GripWatch(self.joints.names) if scene.prop else None
        self._window = self._open_window() if scene.window else None

    def read(self, now: float) -> Reading:
        if self._simulated_to is None or now < self._simulated_to:
            self._simulated_to = now
        behind = min(now - self._simulated_to, MAX_CATCH_UP_SECONDS)
        steps = int(behind / STEP_SECONDS)
        self._simulated_to = now - max(behind - steps * STEP_SECONDS, 0.0)
        if steps:
            self._mujoco.mj_step(self.model, self.data, steps)
        goal, position = self.data.ctrl[self._servos], self.data.qpos[self._angles]
        if self._grip and self._grip.has_gripped(goal, position, self.data.time):
            self.data.mocap_pos[0, 2] = -1.0  # the stand
        if self._window is not None and self._window.is_running():
            self._window.sync()
        return Reading(position, effort=self.data.actuator_force[self._servos])

    def write(self, position: Array, now: float) -> None:
        self.data.ctrl[self._servos] = position

    def keep_stand(self) -> None:
        """Leave the object's stand in place, even once the hand has gripped it."""
        self._grip = None

    def close(self) -> None:
        if self._window is not None:
            self._window.close()

    def _open_window(self) -> Any:
        if not has_screen():
            raise EmgError("MuJoCo's window needs a display. Set window: false in the scene.")
        viewer = require("mujoco.viewer", "mujoco", "MuJoCo's window")
        window = viewer.launch_passive(
            self.model, self.data, show_left_ui=False, show_right_ui=False
        )
        window.cam.lookat, window.cam.distance = (0, 0, HEIGHT - 0.05), 0.7
        window.cam.azimuth, window.cam.elevation = -140, -25
        return window
