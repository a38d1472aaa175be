"""A program that keeps Gazebo running for as long as its standard input is open.

It runs under Gazebo's own Python, because the bindings are built for that one and cannot be loaded
beside rclpy. So it imports nothing of ours. Its standard input is a socket, which carries a JSON
object in each packet: first the set-up, and then orders one way and states the other.
"""

import contextlib
import ctypes
import importlib
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from typing import Any

#: The transport and the messages of Jetty, Ionic and Harmonic.
BINDINGS = (("transport", "msgs"), ("transport14", "msgs11"), ("transport13", "msgs10"))
PACKET_BYTES = 2**20
REPORT_SECONDS = 0.008
REQUEST_TRIES = 10
#: A window is drawing once it has told its camera's pose this often. It has this long to do so.
VIEWS, WINDOW_SECONDS = 25, 45.0
_PR_SET_PDEATHSIG = 1


def load_bindings() -> tuple[Any, Any]:
    """The transport module, and a function that gives a message class by module and name."""
    for transport, messages in BINDINGS:
        with contextlib.suppress(ImportError):
            importlib.import_module(f"gz.{messages}.model_pb2")
            library = importlib.import_module(f"gz.{transport}")
            break
    else:
        sys.exit("Gazebo's Python bindings cannot be imported.")

    def message(module: str, name: str) -> Any:
        return getattr(importlib.import_module(f"gz.{messages}.{module}_pb2"), name)

    return library, message


class Relay:
    def __init__(self, link: socket.socket, setup: dict[str, Any], windows: list[Any]) -> None:
        transport, self._message = load_bindings()
        self._link, self._joints, self._world = link, setup["joints"], f"/world/{setup['world']}"
        self._gz, self._environment = setup["commands"][0][0], setup["environment"]
        self._resets, self._time, self._reported = 0, 0.0, 0.0
        self._fastest = [0.0] * len(self._joints)
        self._windows, self._views = windows, 0
        self._patience = time.monotonic() + WINDOW_SECONDS
        self._object: list[float] | None = None
        self._trajectory = self._message("joint_trajectory", "JointTrajectory")
        self._node = node = transport.Node()
        self._targets = node.advertise("/model/hand/joint_trajectory", self._trajectory)
        node.subscribe(self._message("model", "Model"), "/model/hand/joint_state", self._report)
        node.subscribe(self._message("pose", "Pose"), "/model/object/pose", self._locate)
        node.subscribe(self._message("pose", "Pose"), "/gui/camera/pose", self._note_window)

    def obey(self, order: dict[str, Any]) -> None:
        if order["resets"] != self._resets:  # it was meant for the world as it was before
            return
        if "targets" in order:
            trajectory = self._trajectory(joint_names=self._joints)
            trajectory.points.add(positions=order["targets"])
            self._targets.publish(trajectory)
        if "remove" in order:
            threading.Thread(target=self._remove, args=(order["remove"],), daemon=True).start()

    def _remove(self, model: str) -> None:
        """By `gz`, because a request through the bindings stops this program until it returns."""
        command = [self._gz, "service", "-s", f"{self._world}/remove", "--timeout", "3000"]
        command += ["--reqtype", "gz.msgs.Entity", "--reptype", "gz.msgs.Boolean"]
        command += ["--req", f'name: "{model}", type: MODEL']
        resets = self._resets
        for _ in range(REQUEST_TRIES):  # a busy machine may not find the service in time
            answer, _ = start(command, self._environment, subprocess.PIPE).communicate()
            if b"true" in answer or resets != self._resets:
                return

    def _note_window(self, camera: Any) -> None:
        self._views += 1

    def _is_ready(self) -> bool:
        """The hand waits for the window, or the first grasp would be over before it is shown."""
        loading = self._views < VIEWS and any(window.poll() is None for window in self._windows)
        return self._targets.has_connections() and (
            not loading or time.monotonic() > self._patience
        )

    def _locate(self, pose: Any) -> None:
        self._object = [pose.position.x, pose.position.y, pose.position.z]

    def _report(self, model: Any) -> None:
        now = model.header.stamp.sec + model.header.stamp.nsec * 1e-9
        axes = {joint.name: joint.axis1 for joint in model.joint}
        if now < self._time:
            self._resets, self._reported = self._resets + 1, 0.0
        self._time = now
        speeds = (abs(axes[name].velocity) for name in self._joints)
        self._fastest = list(map(max, self._fastest, speeds))
        if now - self._reported < REPORT_SECONDS or not self._is_ready():
            return
        self._reported = now
        state = {
            "sent": time.monotonic(),
            "time": now,
            "resets": self._resets,
            "position": [axes[name].position for name in self._joints],
            "fastest": self._fastest,
            "object": self._object,
        }
        with contextlib.suppress(OSError):  # nobody is reading, and a newer state will follow
            self._link.send(json.dumps(state).encode(), socket.MSG_DONTWAIT)


def start(
    command: list[str], environment: dict[str, str], output: int | None = None
) -> "subprocess.Popen[bytes]":
    """A program that is killed when the thread that started it ends."""
    prctl = ctypes.CDLL(None).prctl
    return subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=output,
        preexec_fn=lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGKILL),
    )


def main() -> None:
    link = socket.socket(fileno=0)
    setup = json.loads(link.recv(PACKET_BYTES))
    try:
        server, *windows = (start(command, setup["environment"]) for command in setup["commands"])

        def end_with_the_server() -> None:
            server.wait()
            link.shutdown(socket.SHUT_RD)

        threading.Thread(target=end_with_the_server, daemon=True).start()
        relay = Relay(link, setup, windows)
        while packet := link.recv(PACKET_BYTES):
            relay.obey(json.loads(packet))
    except ConnectionError:
        pass
    except Exception as error:
        print(f"{type(error).__name__}: {error}", flush=True)
    finally:
        # A simulation has nothing to save. This ends the relay too, which leads the group.
        shutil.rmtree(setup["folder"], ignore_errors=True)
        os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    sys.path.pop(0)  # our neighbours must not hide Gazebo's modules
    if "--check" in sys.argv:
        print(load_bindings()[0].__name__)
    else:
        main()
