"""The running graph, watched from outside: its latency, load, memory and start."""

from __future__ import annotations

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis.bringup.graph import plan_graph

SCRIPT = "close:0.9,open:0.9,wrist_flexion:0.9,wrist_extension:0.9"


def commands(options: dict[str, Any], composed: bool) -> list[list[str]]:
    """What starts the graph of these options, composed or with a process for each node."""
    if composed:
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
        return [[sys.executable, "-m", "emg_prosthesis", "run", *flags]]
    code = "import sys; from emg_prosthesis.nodes.main import main; sys.exit(main({!r}))"
    return [
        [sys.executable, "-c", code.format(node.name), "--ros-args"]
        + [word for key, value in node.parameters.items() for word in ("-p", f"{key}:={value}")]
        for node in plan_graph(options).nodes
    ]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def megabytes(pid: int) -> float:
    """Resident memory."""
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


class Graph:
    """Starts the processes, and notes when each decision and hand command was published."""

    def __init__(self, starts: Sequence[Sequence[str]], home: Path) -> None:
        import rclpy
        from trajectory_msgs.msg import JointTrajectory

        from emg_prosthesis.msg import Gesture
        from emg_prosthesis.srv import Teach

        self.node = rclpy.create_node("benchmark")
        self._executor = rclpy.executors.SingleThreadedExecutor()
        self._executor.add_node(self.node)
        #: When it was published, when its newest sample was received, that sample, the reason.
        self.decisions: list[tuple[float, float, int, str]] = []
        self._commands: list[float] = []
        self.node.create_subscription(Gesture, "gesture", self._note_decision, 1000)
        self.node.create_subscription(
            JointTrajectory,
            "hand/joint_trajectory",
            lambda message, info: self._commands.append(info["source_timestamp"] * 1e-9),
            1000,
        )
        self._teacher = self.node.create_client(Teach, "trainer/teach")
        self.started = time.time()
        environment = {**os.environ, "XDG_DATA_HOME": str(home), "ROS_LOG_DIR": str(home)}
        with (home / "graph.log").open("a") as log:
            self.processes = [
                subprocess.Popen(start, env=environment, stdout=log, stderr=log) for start in starts
            ]

    def _note_decision(self, message: Any, info: dict[str, int]) -> None:
        received = message.header.stamp.sec + message.header.stamp.nanosec * 1e-9
        published = info["source_timestamp"] * 1e-9
        self.decisions.append((published, received, message.sample, message.reason))

    def wait_for(self, condition: Callable[[], object], timeout: float = 120.0) -> None:
        deadline = time.monotonic() + timeout
        while not condition():
            if time.monotonic() > deadline or any(p.poll() is not None for p in self.processes):
                raise RuntimeError("The graph has stopped answering.")
            self._executor.spin_once(timeout_sec=0.05)

    def watch(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        self.wait_for(lambda: time.monotonic() > end, seconds + 10)

    def teach(self, gesture: str) -> Any:
        self.wait_for(self._teacher.service_is_ready)
        answer = self._teacher.call_async(self._teacher.srv_type.Request(gesture=gesture))
        self.wait_for(answer.done)
        return answer.result()

    def latencies(self, since: float) -> np.ndarray:
        """Milliseconds from a decision's newest sample to the hand command that it led to."""
        published, received = np.array([row[:2] for row in self.decisions]).T
        sent = np.array([moment for moment in self._commands if since < moment < published[-1]])
        # Within one process the command leaves first, and then its decision is published.
        return 1000 * (
            sent - received[np.searchsorted(published, sent) - (len(self.processes) > 1)]
        )

    def pids(self) -> list[int]:
        """List every process of the graph. A composed graph's control process is the first."""
        started = [process.pid for process in self.processes]
        lists = (Path(f"/proc/{pid}/task/{pid}/children").read_text() for pid in started)
        return started + [int(word) for text in lists for word in text.split()]

    def cpu_seconds(self) -> np.ndarray:
        """Give the processor time that each of `pids` has used."""
        stats = (Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2] for pid in self.pids())
        ticks = [sum(map(int, text.split()[11:13])) for text in stats]
        return np.array(ticks) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        return sum(map(megabytes, self.pids()))

    def shared_out_megabytes(self) -> float:
        """Give the memory with each shared page divided among its users, as Linux's PSS does."""
        texts = (Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in self.pids())
        return sum(int(text.partition("Pss:")[2].split()[0]) for text in texts) * 1024 / 1e6

    def close(self) -> None:
        for process in self.processes:
            process.send_signal(signal.SIGINT)
        for process in self.processes:
            process.wait(30)
        self._executor.shutdown()
        self.node.destroy_node()


@contextmanager
def open_page(port: int) -> Iterator[None]:
    """Takes all that the console sends a page. A browser's own drawing is not the graph's load."""
    import asyncio

    import aiohttp

    closing, connected, address = threading.Event(), threading.Event(), f"http://127.0.0.1:{port}"

    async def listen() -> None:
        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(f"{address}/ws", origin=address) as stream,
        ):
            async for message in stream:
                connected.set()
                if (frame := message.json()["frame"]) % 5 == 0:  # or the console stops sending
                    await stream.send_json({"shown": frame})
                if closing.is_set():
                    return

    thread = threading.Thread(target=lambda: asyncio.run(listen()), daemon=True)
    thread.start()
    if not connected.wait(30):
        raise RuntimeError("The console sent nothing.")
    try:
        yield
    finally:
        closing.set()
        thread.join(10)
