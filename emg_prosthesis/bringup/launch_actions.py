"""What the launch files share. Only they import this, because it needs launch_ros."""

import shutil
import tempfile
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from launch.actions import DeclareLaunchArgument, ExecuteProcess, OpaqueFunction, Shutdown
from launch.launch_description import LaunchDescription
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from emg_prosthesis._support.process import BAD_INPUT
from emg_prosthesis.bringup.discovery import discovery_environment
from emg_prosthesis.bringup.graph import absolute_namespace
from emg_prosthesis.bringup.options import OPTIONS, parse_options
from emg_prosthesis.bringup.programs import PACKAGE, Program, without_parameters
from emg_prosthesis.errors import EmgError

Values = Mapping[str, Any]


def describe(
    names: Iterable[str], start: Callable[[Any, Values], list[Any]], *more_arguments: Any
) -> Any:
    """A launch with these options as arguments. `start(context, options)` gives its actions."""
    names = list(names)

    def begin(context: Any) -> list[Any]:
        given = {name: context.launch_configurations[name] for name in names}
        return start(context, parse_options(given))

    # Empty means "not given", which leaves the value to the parameter file or to the node.
    arguments = [
        DeclareLaunchArgument(name, default_value="", description=_description(name))
        for name in names
    ]
    return LaunchDescription([*arguments, *more_arguments, OpaqueFunction(function=begin)])


def node_actions(
    programs: Iterable[Program], context: Any, values: Values, **variables: str
) -> list[Any]:
    """`variables` are added to each program's environment."""
    namespace = values.get("namespace", "")
    absolute_namespace(namespace)  # refuses a bad one in plain words
    actions = []
    for program in programs:
        ours = program.package == PACKAGE
        # Unwrapped, launch_ros would read a text such as "1" or "a: b" as YAML.
        own = {
            name: ParameterValue(value, value_type=type(value))
            for name, value in program.parameters.items()
        }
        if "use_sim_time" in values:
            own["use_sim_time"] = values["use_sim_time"]
        reads_file = "params_file" in values and program.name
        files = [_copy_without(values["params_file"], own)] if reads_file else []
        actions.append(
            Node(
                package=program.package,
                executable=program.executable,
                name=program.name,
                exec_name=program.executable,
                namespace=namespace.rstrip("/") or namespace,
                arguments=list(program.arguments),
                parameters=[*files, own] if own else files,
                prefix=_ending_with_the_launch(context),
                # Not in os.environ, which would confine a launch that includes ours as well.
                additional_env={**discovery_environment(values.get("discovery", "")), **variables},
                output="screen",
                on_exit=_on_exit(program) if ours else None,
            )
        )
    return actions


def essential_process(command: list[str], name: str, environment: Mapping[str, str]) -> Any:
    """A program that is no node and has nothing to save. It and the launch end together."""
    return ExecuteProcess(
        cmd=command,
        name=name,
        env=dict(environment),
        prefix="setpriv --pdeathsig KILL" if shutil.which("setpriv") else None,
        output="screen",
        on_exit=Shutdown(reason=f"{name} has ended"),
    )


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


def _on_exit(program: Program) -> Callable[[Any, Any], Any]:
    """After any other exit the rest carry on: the hand holds, and its stop and release work."""

    def handle(event: Any, context: Any) -> Any:
        if context.is_shutdown:
            return None
        if event.returncode == BAD_INPUT:
            # An exception is the only way to make ros2 launch exit with a failure.
            raise EmgError(f"{program.executable} refused its input. Its error is shown above.")
        return None if program.name else Shutdown(reason="the composed nodes have ended")

    return handle
