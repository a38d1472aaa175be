"""How far ROS looks for other nodes. By default, no further than this host."""

import os
from pathlib import Path

from emg_prosthesis._support.process import PROFILE_VARIABLES, dds_profile
from emg_prosthesis.errors import EmgError

RANGE, CHOICE = "ROS_AUTOMATIC_DISCOVERY_RANGE", "EMG_PROSTHESIS_DISCOVERY"
RANGES = ("localhost", "subnet", "system_default")
_CLOSED = ("LOCALHOST", "OFF")
#: These distributions ignore RANGE, and have a switch of their own.
_BEFORE_RANGES, LOCALHOST_ONLY = ("foxy", "galactic", "humble"), "ROS_LOCALHOST_ONLY"
#: The middlewares whose sockets we can keep on loopback.
OBEDIENT = ("rmw_fastrtps_cpp", "rmw_fastrtps_dynamic_cpp")
#: Whoever sets one of these has said how nodes are to reach each other.
_OWN_NETWORK = {
    **dict.fromkeys(
        OBEDIENT, ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "FASTDDS_BUILTIN_TRANSPORTS")
    ),
    "rmw_cyclonedds_cpp": ("ROS_STATIC_PEERS", "CYCLONEDDS_URI"),
}
_OUR_PROFILES = ("fastdds_udp.xml", "fastdds_loopback.xml")
_ADVICE = {
    # Zenoh's nodes listen only on loopback, but its router, which is not ours, listens everywhere.
    "rmw_zenoh_cpp": "Make the Zenoh router listen only on tcp/localhost:7447",
    "rmw_cyclonedds_cpp": "Name only the interface lo in CYCLONEDDS_URI",
}


def discovery_environment(choice: str = "") -> dict[str, str]:
    """The variables to set for our processes. `choice` is the option `discovery`, if given."""
    variables = _range(choice or os.environ.get(CHOICE, ""))
    if os.environ.get("ROS_DISTRO") in _BEFORE_RANGES and variables[RANGE] != "SYSTEM_DEFAULT":
        variables[LOCALHOST_ONLY] = "1" if variables[RANGE] in _CLOSED else "0"
    return variables


def confinement(middleware: str, choice: str = "") -> dict[str, str]:
    """Give the further variables that keep every socket on loopback, where that is wanted."""
    if middleware not in OBEDIENT or not _should_be_local(middleware, choice):
        return {}
    if os.environ.get("ROS_DISTRO") in _BEFORE_RANGES:  # their own switch does just this
        return {}
    # With LOCALHOST, ROS would add a transport of its own that listens on every interface.
    return {RANGE: "SYSTEM_DEFAULT", **dds_profile("fastdds_loopback.xml")}


def exposure(middleware: str) -> str:
    """Give a warning if the graph should be local and this middleware may not keep it so."""
    if middleware in OBEDIENT or not _should_be_local(middleware):
        return ""
    fix = _ADVICE.get(middleware, "Confine it in its own settings")
    return (
        "Other computers may be able to see the EMG and move the hand, because "
        f"{middleware} cannot be kept to this one from here. "
        f"{fix}, and then set discovery to system_default. Or use rmw_fastrtps_cpp."
    )


def _should_be_local(middleware: str, choice: str = "") -> bool:
    found = discovery_environment(choice)[RANGE]
    if middleware not in _OWN_NETWORK:
        return found in _CLOSED
    if found != "LOCALHOST" or any(map(os.environ.get, _OWN_NETWORK[middleware])):
        return False
    return middleware not in OBEDIENT or not _has_own_profile()


def _has_own_profile() -> bool:
    files = filter(None, map(os.environ.get, PROFILE_VARIABLES))
    named = any(Path(file).name not in _OUR_PROFILES for file in files)
    return named or any(
        Path(f"DEFAULT_{name}_PROFILES.xml").exists() for name in ("FASTRTPS", "FASTDDS")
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
