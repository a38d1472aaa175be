"""The bench hand in each simulator, and Gazebo's own command line."""

import json
import subprocess
import time

import numpy as np

from emg_prosthesis.hands.simulators.gazebo.install import find_gz, gazebo_environment
from support.bench_hand import STEP, BenchHand


class MujocoBench(BenchHand):
    #: The highest speed of any joint so far, as a share of its limit.
    fastest = 0.0

    def __init__(self, scene):
        super().__init__("mujoco", scene)

    def step(self, point):
        super().step(point)
        speeds = np.abs([self.hand.data.joint(name).qvel[0] for name in self.hand.joints.names])
        self.fastest = max(self.fastest, *speeds / self.hand.joints.speed)

    @property
    def height(self):
        return self.hand.data.body("object").xpos[2]

    def has_stand(self):
        return self.hand.data.body("stand").xpos[2] > 0


class GazeboBench(BenchHand):
    """Each step waits for Gazebo's clock, so a busy machine makes no difference to the hand."""

    def __init__(self, scene):
        self._due = 0.0
        super().__init__("gazebo", scene)

    def step(self, point):
        simulation = self.hand.simulation
        while simulation.update().time < self._due:
            assert not simulation.ended
            time.sleep(0.003)
        self._due = max(self._due, simulation.state.time - STEP / 2) + STEP
        super().step(point)

    @property
    def fastest(self):
        return max(self.hand.simulation.state.fastest / self.hand.joints.speed)

    @property
    def height(self):
        return self.hand.simulation.state.object[2]

    def has_stand(self):
        return "stand" in GazeboCommand(find_gz()).models()


class GazeboCommand:
    """What a user finds out, and does, with `gz`."""

    def __init__(self, gz):
        self._gz = gz

    def __call__(self, *words):
        options = {"env": gazebo_environment(self._gz), "capture_output": True, "text": True}
        return subprocess.run([self._gz, *words], check=True, timeout=90, **options).stdout

    def ask(self, service, request, answer, text):
        """Each command discovers Gazebo afresh, which a busy machine may not finish in time."""
        words = ["service", "-s", f"/world/grasp/{service}", "--timeout", "20000", "--req", text]
        words += ["--reqtype", f"gz.msgs.{request}", "--reptype", f"gz.msgs.{answer}"]
        return next(filter(None, (self(*words) for _ in range(3))))

    def control(self, text):
        assert "true" in self.ask("control", "WorldControl", "Boolean", text)

    def models(self):
        graph = self.ask("scene/graph", "Empty", "StringMsg", "")
        return {name for name in ("stand", "object", "hand") if f'"{name} (' in graph}

    def height(self):
        """From the scene, because Harmonic's /model/object/pose is silent after a reset."""
        scene = self("topic", "-e", "-n", "1", "-t", "/world/grasp/pose/info", "--json-output")
        poses = json.loads(scene.splitlines()[0])["pose"]
        return next(pose["position"]["z"] for pose in poses if pose.get("name") == "object")
