"""The one `main` of every node, alone or composed."""

import atexit
import faulthandler
import gc
import importlib
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from emg_prosthesis._support.optional import require
from emg_prosthesis._support.process import BAD_INPUT, avoid_shared_memory, use_one_blas_thread
from emg_prosthesis.bringup.companion import Companion, Order
from emg_prosthesis.bringup.discovery import RANGE, confinement, discovery_environment, exposure
from emg_prosthesis.bringup.graph import COMPANIONS, NodePlan
from emg_prosthesis.bringup.restarts import Restart, stop_note
from emg_prosthesis.bringup.starter import reworded, started_by
from emg_prosthesis.errors import EmgError
from emg_prosthesis.nodes.common.fast_dds import stop_discovering

Nodes = dict[str, Any]
_CHECK_SECONDS = 0.1
_TEARDOWN_SECONDS = 8.0


def main(name: str) -> int:
    """Run one node, configured by the process's ROS arguments."""
    return _exit_code(lambda: run_nodes([NodePlan(name)], sys.argv))


def companion_main() -> int:
    """Run the nodes that a `Companion` asks for, until its process lets go or dies."""
    order = Order.receive()
    return _exit_code(lambda: _spin(order.plans, order.ros_arguments, lambda _: order.withdrawn()))


def run_nodes(
    plans: Sequence[NodePlan],
    ros_arguments: Sequence[str] = (),
    duration: float | None = None,
    until: Callable[[Nodes], bool] = lambda nodes: False,
) -> None:
    """Run nodes until a signal, the end of `duration`, or `until(this process's nodes by name)`.

    The control nodes share this process and one thread. If there are any, the others get a second
    process. The node `name` is the class `NODE` of the module `emg_prosthesis.nodes.name`.
    """
    control = [plan for plan in plans if plan.name not in COMPANIONS]
    others = [plan for plan in plans if plan.name in COMPANIONS]
    # With discovery off, two processes could not find each other.
    if not (control and others) or discovery_environment()[RANGE] == "OFF":
        _spin(plans, ros_arguments, until, duration)
        return
    companion = Companion(Order(others, ros_arguments), f"{__name__}:{companion_main.__name__}")

    def begin(nodes: Nodes) -> None:
        companion.start()
        if "emg_driver" in nodes and any(plan.name == "trainer" for plan in others):
            nodes["emg_driver"].wait_for_trainer()

    def is_over(nodes: Nodes) -> bool:
        if restart := companion.keep_alive(time.monotonic()):
            from emg_prosthesis.nodes.common.outage import outage_lines

            # The new process will say so too, but only once it has been discovered.
            node, names = nodes[control[0].name], [plan.name for plan in others]
            node.report_health(*outage_lines(node.get_namespace(), names, restart))
        return until(nodes)

    with companion:
        _spin(control, ros_arguments, is_over, duration, begin)


@contextmanager
def ros_context(ros_arguments: Sequence[str] = ()) -> Iterator[None]:
    """Start ROS, local by default and without its signal handlers, and shut it down after."""
    os.environ.update(discovery_environment())
    avoid_shared_memory()
    rclpy = require("rclpy", "ros", "Running nodes without a sourced ROS 2")
    # Loading any message would load their generator too, which takes 7 MB. It may be absent.
    sys.modules.setdefault("rosidl_generator_py.generate_py_impl", None)  # type: ignore[arg-type]
    require("emg_prosthesis.msg", "ros", "Running nodes")
    from rclpy.signals import SignalHandlerOptions

    chosen_range = os.environ[RANGE]
    os.environ.update(confinement(rclpy.get_rmw_implementation_identifier()))
    try:
        rclpy.init(args=list(ros_arguments), signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        cause = str(error).split(", at ")[0]
        raise EmgError(f"ROS cannot start: {cause}\nCheck the ROS arguments.") from error
    finally:
        os.environ[RANGE] = chosen_range  # a child would take ours for the user's choice
    try:
        yield
    finally:
        rclpy.try_shutdown()


def prepare_to_leave() -> None:
    """Call it before the process's last node is destroyed."""
    import rclpy

    stop_discovering(rclpy.get_default_context().get_domain_id())


def _exit_code(work: Callable[[], None]) -> int:
    use_one_blas_thread()
    try:
        work()
    except EmgError as error:
        print(f"error: {reworded(str(error))}", file=sys.stderr)
        return BAD_INPUT
    return 0


def _spin(
    plans: Sequence[NodePlan],
    ros_arguments: Sequence[str],
    until: Callable[[Nodes], bool],
    duration: float | None = None,
    begin: Callable[[Nodes], None] = lambda nodes: None,
) -> None:
    # Devices and profiles are closed first, so that nothing in ROS's own teardown can delay them.
    with _stop_signals() as signals, ExitStack() as teardown, ExitStack() as closing:
        teardown.callback(faulthandler.cancel_dump_traceback_later)
        teardown.enter_context(ros_context(ros_arguments))
        closing.callback(prepare_to_leave)
        closing.callback(faulthandler.dump_traceback_later, _TEARDOWN_SECONDS, file=2, exit=True)
        if restart := Restart.of_this_process():
            from emg_prosthesis.nodes.common.outage import report_outage

            names = [plan.name for plan in plans]
            teardown.enter_context(report_outage(names, restart, lambda: bool(signals)))
        executor = _executor()
        nodes = {}
        for plan in plans:
            if signals:
                return
            nodes[plan.name] = node = _create(plan)
            teardown.callback(node.destroy_node)
            closing.callback(node.close)
            executor.add_node(node)
        teardown.callback(executor.shutdown)
        _warn_if_exposed(nodes[plans[0].name])
        begin(nodes)
        gc.freeze()  # a full collection of all that was imported would stall a decision for 30 ms
        never = importlib.import_module("rclpy.task").Future()
        end = float("inf") if duration is None else time.monotonic() + duration
        while not signals and time.monotonic() < end and not until(nodes):
            try:
                executor.spin_until_future_complete(never, timeout_sec=_CHECK_SECONDS)
                for node in nodes.values():
                    if node.failure:
                        raise node.failure
            except EmgError as error:
                # Refused input ends a whole graph, which no trouble in learning may do by now.
                if set(nodes) <= set(COMPANIONS):
                    raise SystemExit(f"error: {reworded(str(error))}") from error
                raise
        _forget_the_stop_at_the_end(nodes)


def _forget_the_stop_at_the_end(nodes: Nodes) -> None:
    """A stop outlasts any crash and any single node, but not the user's end of the whole graph."""
    if not started_by() and {"classifier", "hand_controller"} <= set(nodes):
        node = nodes["hand_controller"]
        if "hand_interface" in nodes or node.get_parameter("own_stop").value:
            stop_note(node.context.get_domain_id(), node.get_namespace()).erase()


@contextmanager
def _stop_signals() -> Iterator[list[int]]:
    """Note Ctrl-C and SIGTERM instead of raising, so that no callback or clean-up is cut short."""
    received: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda number, frame: received.append(number))
        # An ending Python drops its handlers, and the second SIGINT of ros2 launch would kill it.
        atexit.register(signal.signal, number, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])  # see Companion.start
    yield received


def _warn_if_exposed(node: Any) -> None:
    from rclpy.utilities import get_rmw_implementation_identifier

    if warning := exposure(get_rmw_implementation_identifier()):
        node.keep_warning("discovery", warning)


def _executor() -> Any:
    """Both have one thread. The usual one builds a wait set of every entity for each message,
    which triples the graph's load and latency, but it is all that an early Jazzy has.
    """
    try:
        from rclpy.experimental import EventsExecutor
    except ImportError:
        from rclpy.executors import SingleThreadedExecutor

        return SingleThreadedExecutor()
    return EventsExecutor()


def _create(plan: NodePlan) -> Any:
    from rclpy.parameter import Parameter

    overrides = [Parameter(name, value=value) for name, value in plan.parameters.items()]
    module = importlib.import_module(f"{__package__}.{plan.name}")
    return module.NODE(parameter_overrides=overrides)
