"""What the launch files share. Only they import this, because it needs launch_ros."""

import shutil
import tempfile
import time
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_packages_with_prefixes
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    GroupAction,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
    TimerAction,
    UnsetLaunchConfiguration,
)
from launch.event_handlers import OnShutdown
from launch.launch_description import LaunchDescription
from launch.logging import get_logger
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from emg_prosthesis._support.process import BAD_INPUT
from emg_prosthesis.bringup import starter
from emg_prosthesis.bringup.discovery import OBEDIENT, confinement, discovery_environment
from emg_prosthesis.bringup.graph import absolute_namespace
from emg_prosthesis.bringup.options import OPTIONS, parse_options
from emg_prosthesis.bringup.programs import PACKAGE, Program, without_parameters
from emg_prosthesis.bringup.restarts import BackOff, stop_note
from emg_prosthesis.errors import EmgError

Values = Mapping[str, Any]
Start = Callable[[Any, Values], list[Any]]
#: A process that fails within so many seconds of the launch's start has never worked.
START_SECONDS = 10.0


def describe(names: Iterable[str], start: Start, *more_arguments: Any) -> Any:
    """Make a launch with these options as arguments. `start(context, options)` gives actions."""
    names = list(names)

    def begin(context: Any) -> list[Any]:
        try:
            return start(context, _given(context, names, ""))
        except EmgError as error:
            raise EmgError(starter.reworded(str(error), starter.LAUNCH)) from error

    # The group keeps our defaults from a launch that includes this one.
    actions = [*_declared(names, ""), *more_arguments, OpaqueFunction(function=begin)]
    return LaunchDescription([GroupAction(actions)])


def describe_for_including(names: Iterable[str], start: Start) -> Any:
    """Make a launch that reads only arguments that begin with emg_, and never ends its parent."""
    names, prefix = list(names), starter.ARGUMENT_PREFIXES[starter.INCLUDE]

    def begin(context: Any) -> list[Any]:
        try:
            return start(context, _given(context, names, prefix))
        except Exception as error:  # launch would shut the whole robot down
            why = starter.reworded(str(error), starter.INCLUDE)
            get_logger(PACKAGE).error(f"The hand was not started. {why}")
            return []

    # An include sets its arguments in the parent, where the next include would find them.
    forget = [UnsetLaunchConfiguration(prefix + name) for name in names]
    return LaunchDescription([*_declared(names, prefix), OpaqueFunction(function=begin), *forget])


def enclosing_namespace(context: Any) -> str:
    """Give the namespace that a parent has pushed, with no slash at its end."""
    return str(context.launch_configurations.get("ros_namespace", "")).rstrip("/")


def node_actions(
    programs: Iterable[Program],
    context: Any,
    values: Values,
    started_by: str = starter.LAUNCH,
    **variables: str,
) -> list[Any]:
    """Make the actions that start these programs. `variables` go into each one's environment."""
    namespace, choice = values.get("namespace", ""), values.get("discovery", "")
    full_namespace = absolute_namespace(namespace)  # refuses a bad one in plain words
    if not namespace.startswith("/"):
        full_namespace = enclosing_namespace(context) + full_namespace
    installed = get_packages_with_prefixes()
    middleware = context.environment.get("RMW_IMPLEMENTATION") or (
        OBEDIENT[0] if OBEDIENT[0] in installed else ""
    )
    # Not in os.environ, which would confine a launch that includes ours as well.
    variables |= {**discovery_environment(choice), starter.VARIABLE: started_by}
    actions = []
    for program in programs:
        if program.package not in installed:
            raise EmgError(f"ROS package '{program.package}' not found. Install it with rosdep.")
        ours = program.package == PACKAGE
        actions.append(
            Node(
                package=program.package,
                executable=program.executable,
                name=program.name,
                exec_name=program.executable,
                namespace=namespace.rstrip("/") or namespace,
                arguments=list(program.arguments),
                parameters=_parameters(program, values),
                prefix=_ending_with_the_launch(context),
                # Our own nodes keep their sockets on loopback by themselves.
                additional_env=variables if ours else variables | confinement(middleware, choice),
                output="screen",
                on_exit=_Keeper(program, started_by).on_exit if ours else None,
            )
        )
    if "nodes" not in values:
        actions.append(_forgetting_the_stop(context, full_namespace))
    return actions


def essential_process(command: list[str], name: str, environment: Mapping[str, str]) -> Any:
    """Make a program that is no node and has nothing to save. It and the launch end together."""

    def on_exit(event: Any, context: Any) -> Any:
        if event.returncode and not context.is_shutdown:
            raise EmgError(f"{name} has failed. Its error is shown above.")
        return Shutdown(reason=f"{name} has ended")

    return ExecuteProcess(
        cmd=command,
        name=name,
        env=dict(environment),
        prefix="setpriv --pdeathsig KILL" if shutil.which("setpriv") else None,
        output="screen",
        on_exit=on_exit,
    )


class _Keeper:
    """Starts one of our programs again whenever it dies. launch's own respawn has no back-off."""

    def __init__(self, program: Program, started_by: str) -> None:
        self._program, self._may_end_the_launch = program, started_by == starter.LAUNCH
        self._born, self._is_first = time.monotonic(), True
        self._back_off = BackOff(self._born)

    def on_exit(self, event: Any, context: Any) -> Any:
        name, code, now = self._program.executable, event.returncode, time.monotonic()
        if context.is_shutdown:
            return None
        if code == 0 and not self._program.name:  # composed nodes end by themselves after a replay
            return Shutdown(reason=f"{name} has ended") if self._may_end_the_launch else None
        never_worked = code == BAD_INPUT or (code > 0 and now - self._born < START_SECONDS)
        if self._is_first and never_worked and self._may_end_the_launch:
            # An exception is the only way to make ros2 launch exit with a failure.
            raise EmgError(f"{name} could not start. Its error is shown above.")
        self._is_first = False
        wait, restart = self._back_off.after_exit(code, now)
        # The command and environment as they were, since the parent's groups have ended by now.
        again = ExecuteProcess(
            cmd=event.cmd,
            name=name,
            cwd=event.cwd,
            env={**event.env, **restart.environment()},
            prefix="",
            output="screen",
            on_exit=self.on_exit,
        )
        return TimerAction(period=wait, actions=[again]) if wait else again


def _declared(names: list[str], prefix: str) -> list[Any]:
    # Empty means "not given", which leaves the value to the parameter file or to the node.
    return [
        DeclareLaunchArgument(prefix + name, default_value="", description=_description(name))
        for name in names
    ]


def _given(context: Any, names: list[str], prefix: str) -> dict[str, Any]:
    texts = {name: context.launch_configurations[prefix + name] for name in names}
    # Many robots write an empty argument as two quotes, which xacro's command line needs.
    return parse_options({name: text for name, text in texts.items() if text not in ('""', "''")})


def _parameters(program: Program, values: Values) -> list[Any]:
    # Unwrapped, launch_ros would read a text such as "1" or "a: b" as YAML.
    own = {
        name: ParameterValue(value, value_type=type(value))
        for name, value in program.parameters.items()
    }
    if "use_sim_time" in values:
        own["use_sim_time"] = values["use_sim_time"]
    reads_file = "params_file" in values and program.name
    files = [_copy_without(values["params_file"], own)] if reads_file else []
    return [*files, own] if own else files


def _forgetting_the_stop(context: Any, namespace: str) -> Any:
    """A stop lasts until the user ends the whole graph."""
    note = stop_note(int(context.environment.get("ROS_DOMAIN_ID") or 0), namespace)

    def forget(event: Any, context: Any) -> None:
        if event.due_to_sigint:
            note.erase()

    return RegisterEventHandler(OnShutdown(on_shutdown=forget))


def _copy_without(params_file: str, names: Collection[str]) -> str:
    with tempfile.NamedTemporaryFile("w", prefix="launch_params_", delete=False) as copy:
        copy.write(without_parameters(Path(params_file).read_bytes(), names))
    return copy.name


def _description(name: str) -> str:
    option = OPTIONS[name]
    default = f" (default {str(option.on).lower()})" if option.kind is bool else ""
    return option.description + default


def _ending_with_the_launch(context: Any) -> str | None:
    """On SIGTERM, ros2 launch leaves its processes running, and with them the hand."""
    if shutil.which("setpriv") and not context.launch_configurations.get("launch-prefix"):
        return "setpriv --pdeathsig TERM"
    return None
