import pytest

from emg_prosthesis.bringup.discovery import CHOICE, RANGE, discovery_environment, exposure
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


@pytest.mark.parametrize(
    ("distribution", "choice", "wanted"),
    [
        ("humble", "", "1"),
        ("humble", "subnet", "0"),
        ("humble", "system_default", None),
        ("jazzy", "", None),
    ],
)
def test_humble_gets_its_own_switch(monkeypatch, distribution, choice, wanted):
    monkeypatch.setattr("os.environ", {"ROS_DISTRO": distribution, "ROS_LOCALHOST_ONLY": "0"})
    assert discovery_environment(choice).get("ROS_LOCALHOST_ONLY") == wanted


@pytest.mark.parametrize(
    ("middleware", "environment", "words"),
    [
        ("rmw_zenoh_cpp", SOURCED_ROS, "tcp/localhost:7447"),
        ("rmw_new_cpp", {}, "rmw_new_cpp cannot be kept"),
        ("rmw_zenoh_cpp", {CHOICE: "system_default"}, ""),
        ("rmw_cyclonedds_cpp", {}, ""),
    ],
)
def test_only_an_opening_that_nobody_chose_is_warned_of(
    monkeypatch, middleware, environment, words
):
    monkeypatch.setattr("os.environ", dict(environment))
    warning = exposure(middleware)
    assert words in warning if words else not warning
