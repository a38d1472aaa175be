import pytest

from emg_prosthesis.bringup.discovery import CHOICE, RANGE, discovery_environment
from emg_prosthesis.errors import EmgError

SOURCED_ROS = {"ROS_DISTRO": "jazzy", RANGE: "SUBNET"}


@pytest.mark.parametrize(
    ("environment", "choice", "wanted"),
    [
        ({}, "", "LOCALHOST"),
        (SOURCED_ROS, "", "LOCALHOST"),
        (SOURCED_ROS, "subnet", "SUBNET"),
        ({**SOURCED_ROS, CHOICE: "subnet"}, "", "SUBNET"),
        ({**SOURCED_ROS, RANGE: "OFF"}, "", "OFF"),
        ({RANGE: "SUBNET"}, "", "SUBNET"),
        ({RANGE: "SUBNET"}, "localhost", "LOCALHOST"),
    ],
)
def test_discovery_is_local_unless_the_user_opened_it(monkeypatch, environment, choice, wanted):
    monkeypatch.setattr("os.environ", dict(environment))
    passed_on = discovery_environment(choice)
    assert passed_on[RANGE] == wanted
    monkeypatch.setattr("os.environ", {**environment, **passed_on})
    assert discovery_environment()[RANGE] == wanted


def test_an_unknown_range_is_refused():
    with pytest.raises(EmgError, match="Choose from: localhost"):
        discovery_environment("world")
