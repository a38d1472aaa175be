"""What all our nodes share: parameters, clocks and diagnostics."""

import dataclasses
import time
from collections.abc import Callable
from typing import Any

from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from emg_prosthesis._support.settings import checked, suggestion, updated
from emg_prosthesis.bringup.claims import claim_name
from emg_prosthesis.bringup.restarts import Note, Restart
from emg_prosthesis.bringup.starter import reworded
from emg_prosthesis.errors import EmgError

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
#: A level, a message in plain words, and figures.
Health = tuple[bytes, str, dict[str, Any]]
#: The time that discovery may take to find the publisher of /clock.
CLOCK_SECONDS = 3.0
NO_CLOCK = "use_sim_time is on, but no time comes on /clock. Start the simulator, or turn it off."


class ProsthesisNode(Node):
    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options)
        domain = self.context.get_domain_id()
        self._claim = claim_name(domain, self.get_fully_qualified_name())
        self._for_restart = Note(domain, self.get_namespace(), self.get_name())
        if not Restart.of_this_process():
            self._for_restart.erase()
        self._simulated_time = bool(self.get_parameter("use_sim_time").value)
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self._clock_due = time.monotonic() + CLOCK_SECONDS
        self._last_health = (OK, "")
        self._standing: list[Any] = []
        #: Bad input that a callback met. `run_nodes` ends with it, and no executor prints a trace.
        self.failure: EmgError | None = None
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self.create_timer(1.0, self.report_health, clock=self._steady_clock)

    def read_settings[T](self, kind: type[T], apply: Callable[[T], None] | None = None) -> T:
        """Declare each field of a dataclass as a parameter, and return their values.

        Only live fields can be set later. `apply` then gets all the values, and may refuse them
        with an EmgError.
        """
        values = {}
        fields = dataclasses.fields(kind)  # type: ignore[arg-type]
        given = {name: each.value for name, each in self._parameter_overrides.items()}
        given |= self._for_restart.read()
        for field in fields:
            try:
                value = checked(field, given[field.name]) if field.name in given else field.default
            except EmgError as error:
                raise EmgError(f"{self.get_name()}: {error}") from error
            self.declare_parameter(field.name, value, _descriptor(field), ignore_override=True)
            values[field.name] = value
        # Only a warning, because a parameter file may address every node with a wildcard.
        for name in self._parameter_overrides:
            if not self.has_parameter(name):
                self.get_logger().warning(
                    f"There is no parameter {name} here. {suggestion(name, list(values))}"
                )
        settings = kind(**values)
        if apply:
            self._follow_changes(settings, apply)
        return settings

    def kept_for_restart(self, name: str, default: Any) -> Any:
        """Return what the node before this one kept under a name that is no parameter's."""
        return self._for_restart.read().get(name, default)

    def keep_for_restart(self, **parameters: Any) -> None:
        """If this node dies and is started again, give it these in place of the first ones."""
        try:
            self._for_restart.update(parameters)
        except EmgError as error:
            self.get_logger().warning(str(error), throttle_duration_sec=3600.0)

    def _follow_changes[T](self, settings: T, apply: Callable[[T], None]) -> None:
        def change(parameters: list[Any]) -> Any:
            nonlocal settings
            try:
                wanted = updated(settings, {each.name: each.value for each in parameters})
                if wanted != settings:
                    apply(wanted)
            except EmgError as error:
                return SetParametersResult(successful=False, reason=str(error))
            settings = wanted
            self.keep_for_restart(**{each.name: each.value for each in parameters})
            return SetParametersResult(successful=True)

        self.add_on_set_parameters_callback(change)

    def now(self) -> float:
        """Seconds on a clock that a step of the system time cannot disturb."""
        if self._simulated_time:
            return self.get_clock().now().nanoseconds * 1e-9
        return time.monotonic()

    def ros_nanoseconds(self) -> int:
        """Return the time of stamps. ROS's clock is the system's, and slow to ask."""
        return self.get_clock().now().nanoseconds if self._simulated_time else time.time_ns()

    def stamp(self) -> Any:
        seconds, nanoseconds = divmod(self.ros_nanoseconds(), 10**9)
        return Time(sec=seconds, nanosec=nanoseconds)

    def create_timer(self, seconds: float, callback: Callable[[], Any], **options: Any) -> Any:
        def tick() -> None:
            # The events executor still delivers ticks that were queued before a cancel.
            if timer in self.timers and not timer.is_canceled():
                try:
                    callback()
                except EmgError as error:
                    self.failure = error

        timer = super().create_timer(seconds, tick, **options)
        return timer

    def every(self, seconds: float, callback: Callable[[], None]) -> Any:
        """A timer on the clock of `now`."""
        clock = self.get_clock() if self._simulated_time else self._steady_clock
        return self.create_timer(seconds, callback, clock=clock)

    def health(self) -> Health:
        """This node's line in /diagnostics."""
        return OK, "running", {}

    def report_health(self, *others: Any) -> None:
        """Publish this node's line, and any `others`. It runs once a second, and on any news."""
        level, message, values = self.health()
        if self._simulated_time and not self.now() and time.monotonic() > self._clock_due:
            level, message = ERROR, NO_CLOCK
        message = reworded(message)
        if level != OK and (level, message) != self._last_health:
            self.get_logger().warning(message)
        self._last_health = (level, message)
        status = DiagnosticStatus(
            level=level,
            name=self.get_fully_qualified_name(),
            message=message,
            hardware_id=self.get_namespace(),
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
        report = DiagnosticArray(status=[status, *self._standing, *others])
        report.header.stamp = self.stamp()
        self._diagnostics.publish(report)

    def keep_warning(self, subject: str, message: str) -> None:
        """A warning about the whole process. It gets a line of its own in every report."""
        self.get_logger().warning(message)
        namespace = self.get_namespace()
        name = f"{namespace.rstrip('/')}/{subject}"
        self._standing.append(
            DiagnosticStatus(level=WARN, name=name, message=message, hardware_id=namespace)
        )

    def close(self) -> None:
        """Let go of devices, threads and processes. ROS still works at this point."""

    def destroy_node(self) -> None:
        super().destroy_node()
        self._claim.close()


def _descriptor(field: "dataclasses.Field[Any]") -> ParameterDescriptor:
    low, high, choices, live = (field.metadata[key] for key in ("low", "high", "choices", "live"))
    descriptor = ParameterDescriptor(description=field.metadata["description"], read_only=not live)
    # `ros2 param set` sends 1 as an integer, which a parameter fixed as a float would refuse.
    descriptor.dynamic_typing = live and isinstance(field.default, float)
    if choices:
        descriptor.additional_constraints = "One of: " + ", ".join(map(str, choices))
    if low is not None and isinstance(field.default, float):
        descriptor.floating_point_range = [
            FloatingPointRange(from_value=float(low), to_value=float(high))
        ]
    elif low is not None:
        descriptor.integer_range = [IntegerRange(from_value=int(low), to_value=int(high))]
    return descriptor
