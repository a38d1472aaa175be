"""How far ROS looks for other nodes. By default, no further than this host."""

import os

from emg_prosthesis.errors import EmgError

RANGE, CHOICE = "ROS_AUTOMATIC_DISCOVERY_RANGE", "EMG_PROSTHESIS_DISCOVERY"
RANGES = ("localhost", "subnet", "system_default")


def discovery_environment(choice: str = "") -> dict[str, str]:
    """The variables to set for our processes. `choice` is the option `discovery`, if given."""
    choice = choice or os.environ.get(CHOICE, "")
    if choice:
        if choice.lower() not in RANGES:
            raise EmgError(f"The discovery cannot be {choice!r}. Choose from: {', '.join(RANGES)}.")
        return {RANGE: choice.upper(), CHOICE: choice}
    found = os.environ.get(RANGE, "")
    # ROS's own setup script exports SUBNET, so beside ROS_DISTRO that is nobody's choice.
    if not found or (found == "SUBNET" and os.environ.get("ROS_DISTRO")):
        return {RANGE: "LOCALHOST"}
    return {RANGE: found}
