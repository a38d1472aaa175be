"""Real processes and a real rclpy observer, each test in a ROS domain of its own."""

import contextlib
import fcntl
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from emg_prosthesis.nodes.common.fast_dds import stop_discovering

COMMAND = [sys.executable, "-m", "emg_prosthesis"]


@contextlib.contextmanager
def free_domain():
    """A domain that no other test run on this machine is using."""
    for domain in range(20, 100):
        with Path(tempfile.gettempdir(), f"emg_prosthesis_domain_{domain}.lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            yield domain
            return
    raise RuntimeError("every ROS domain is taken")


class Process:
    """A child in a process group of its own, with its output kept in a file."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("w") as output:
            options = {"stdin": subprocess.DEVNULL, "stdout": output, **options}
            self.popen = subprocess.Popen(
                list(map(str, command)), stderr=output, start_new_session=True, **options
            )

    @property
    def output(self):
        return self.log.read_text()

    def stop(self, number=signal.SIGINT):
        """Send the signal and return the exit code."""
        self.popen.send_signal(number)
        return self.popen.wait(30)

    def kill_group(self):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()


class Ros:
    """Starts the product's processes, and watches them as a user's node would."""

    def __init__(self, folder, domain):
        import rclpy
        from rclpy.executors import SingleThreadedExecutor
        from rclpy.signals import SignalHandlerOptions

        self.folder = folder
        self.processes = []
        self.context = rclpy.Context()
        rclpy.init(
            args=[],
            context=self.context,
            domain_id=domain,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        self.node = rclpy.create_node("observer", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self._clients = {}

    def start(self, *command, **options):
        process = Process(command, self.folder / f"process{len(self.processes)}.log", **options)
        self.processes.append(process)
        return process

    def start_command(self, *arguments, **options):
        """emg-prosthesis with these arguments."""
        return self.start(*COMMAND, *arguments, **options)

    def start_node(self, name, *ros_arguments, **parameters):
        """One node in a process of its own."""
        code = f"import sys; from emg_prosthesis.nodes.main import main; sys.exit(main({name!r}))"
        words = [word for key, value in parameters.items() for word in ("-p", f"{key}:={value}")]
        return self.start(sys.executable, "-c", code, "--ros-args", *ros_arguments, *words)

    def collect(self, kind, topic, qos=1000):
        """A list that fills with the topic's messages during `wait_for`."""
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def wait_for(self, condition, timeout=60):
        deadline = time.monotonic() + timeout
        while not (result := condition()):
            if time.monotonic() > deadline:
                logs = "\n".join(process.output[-3000:] for process in self.processes)
                raise AssertionError(f"still waiting after {timeout} s\n{logs}")
            self.executor.spin_once(timeout_sec=0.02)
        return result

    def call(self, kind, service, **fields):
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, service)
        client = self._clients[service]
        self.wait_for(client.service_is_ready)
        future = client.call_async(kind.Request(**fields))
        self.wait_for(future.done)
        return future.result()

    def close(self):
        for process in self.processes:
            if process.popen.poll() is None:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.stop()
            process.kill_group()
        self.executor.shutdown()
        stop_discovering(self.context.get_domain_id())
        self.node.destroy_node()
        self.context.try_shutdown()
