import pytest

from emg_prosthesis.bringup.discovery import (
    CHOICE,
    RANGE,
    confinement,
    discovery_environment,
    exposure,
)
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
        ("rmw_cyclonedds_cpp", {}, "CYCLONEDDS_URI"),
        ("rmw_cyclonedds_cpp", {"CYCLONEDDS_URI": "mine.xml"}, ""),
        ("rmw_fastrtps_cpp", {}, ""),
    ],
)
def test_only_an_opening_that_nobody_chose_is_warned_of(
    monkeypatch, middleware, environment, words
):
    monkeypatch.setattr("os.environ", dict(environment))
    warning = exposure(middleware)
    assert words in warning if words else not warning


@pytest.mark.parametrize(
    ("environment", "confined"),
    [
        ({}, True),
        (SOURCED_ROS, True),
        ({"FASTRTPS_DEFAULT_PROFILES_FILE": "config/fastdds_udp.xml"}, True),
        ({"FASTRTPS_DEFAULT_PROFILES_FILE": "mine.xml"}, False),
        ({"ROS_STATIC_PEERS": "robot"}, False),
        ({"ROS_DISCOVERY_SERVER": "robot:11811"}, False),
        ({CHOICE: "subnet"}, False),
        ({RANGE: "OFF"}, False),
    ],
)
def test_sockets_stay_on_loopback_unless_the_user_chose_a_network(
    monkeypatch, environment, confined
):
    monkeypatch.setattr("os.environ", dict(environment))
    assert bool(confinement("rmw_fastrtps_cpp")) == confined
    assert not confinement("rmw_cyclonedds_cpp")
