"""How far ROS looks for other nodes. By default, no further than this host."""

import os

from emg_prosthesis.errors import EmgError

RANGE, CHOICE = "ROS_AUTOMATIC_DISCOVERY_RANGE", "EMG_PROSTHESIS_DISCOVERY"
RANGES = ("localhost", "subnet", "system_default")
_CLOSED = ("LOCALHOST", "OFF")
#: These distributions ignore RANGE, and have a switch of their own.
_BEFORE_RANGES, LOCALHOST_ONLY = ("foxy", "galactic", "humble"), "ROS_LOCALHOST_ONLY"
#: The middlewares that are known to obey those variables.
OBEDIENT = ("rmw_fastrtps_cpp", "rmw_fastrtps_dynamic_cpp", "rmw_cyclonedds_cpp")


def discovery_environment(choice: str = "") -> dict[str, str]:
    """The variables to set for our processes. `choice` is the option `discovery`, if given."""
    variables = _range(choice or os.environ.get(CHOICE, ""))
    if os.environ.get("ROS_DISTRO") in _BEFORE_RANGES and variables[RANGE] != "SYSTEM_DEFAULT":
        variables[LOCALHOST_ONLY] = "1" if variables[RANGE] in _CLOSED else "0"
    return variables


def exposure(middleware: str) -> str:
    """A warning if discovery should be local and this middleware may not keep it so."""
    if middleware in OBEDIENT or discovery_environment()[RANGE] not in _CLOSED:
        return ""
    # Zenoh's nodes listen only on loopback, but its router, which is not ours, listens everywhere.
    fix = (
        "Make the Zenoh router listen only on tcp/localhost:7447"
        if "zenoh" in middleware
        else "Confine it in its own settings"
    )
    return (
        "Other computers may be able to see the EMG and move the hand, because "
        f"{middleware} cannot be kept to this one from here. "
        f"{fix}, and then set discovery to system_default. Or use rmw_fastrtps_cpp."
    )


def _range(choice: str) -> dict[str, str]:
    if choice:
        if choice.lower() not in RANGES:
            raise EmgError(f"The discovery cannot be {choice!r}. Choose from: {', '.join(RANGES)}.")
        return {RANGE: choice.upper(), CHOICE: choice}
    found = os.environ.get(RANGE, "")
    # ROS's own setup script exports SUBNET, so beside ROS_DISTRO that is nobody's choice.
    if not found or (found == "SUBNET" and os.environ.get("ROS_DISTRO")):
        return {RANGE: "LOCALHOST"}
    return {RANGE: found}
