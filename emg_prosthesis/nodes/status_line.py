"""Shows the gesture, its confidence and the hand on one line of the terminal."""

import math
import shutil
import sys
from typing import Any

from sensor_msgs.msg import JointState

from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.msg import Gesture
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.nodes.common.base import ProsthesisNode

FINGERS = ("thumb_mcp", "index_mcp", "middle_mcp", "ring_mcp", "little_mcp")
HEIGHTS = "█▇▆▅▄▃▂▁"  # from straight to curled


class StatusLine(ProsthesisNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("status_line", **options)
        joints = load_joints()
        self._upper = dict(zip(joints.names, joints.upper, strict=True))
        self._newest: dict[str, Any] = {}
        self._shown = ""
        self.create_subscription(Gesture, "gesture", lambda m: self._note("gesture", m), qos.WATCH)
        self.create_subscription(
            JointState, "joint_states", lambda m: self._note("hand", m), qos.WATCH
        )
        self.every(0.1, self._show)

    def _note(self, kind: str, message: Any) -> None:
        self._newest[kind] = message

    def _show(self) -> None:
        if len(self._newest) < 2:
            return
        decision, state = self._newest["gesture"], self._newest["hand"]
        angles = dict(zip(state.name, state.position, strict=False))
        bends = (angles.get(name, 0.0) / self._upper[name] for name in FINGERS)
        fingers = "".join(HEIGHTS[min(max(int(bend * len(HEIGHTS)), 0), 7)] for bend in bends)
        doing = "STOPPED" if decision.reason == Reason.STOPPED else decision.action
        line = (
            f"{doing:16} confidence {decision.confidence:4.0%}  fingers {fingers}  "
            f"wrist {math.degrees(angles.get('wrist_flexion', 0.0)):+4.0f}° "
            f"turn {math.degrees(angles.get('wrist_rotation', 0.0)):+3.0f}°"
            f"{'  synthetic' if decision.synthetic else ''}"
        )
        if sys.stdout.isatty():
            print(f"\033[K{line[: shutil.get_terminal_size().columns - 1]}", end="\r", flush=True)
        elif doing != self._shown:
            print(line, flush=True)
        self._shown = doing

    def close(self) -> None:
        if sys.stdout.isatty():
            print()


NODE = StatusLine
