import pytest

from emg_prosthesis.bringup.graph import plan_graph
from emg_prosthesis.bringup.programs import graph_programs
from emg_prosthesis.bringup.saved_setup import HAND, SENSOR, SavedSetup
from emg_prosthesis.errors import EmgError

BOARD = {"source": "serial", "port": "a", "channels": "1,2"}


@pytest.fixture
def saved():
    saved = SavedSetup()
    saved.save(SENSOR, BOARD)
    own = str(saved.hand_profile("arduino"))
    saved.save(HAND, {"hand": "arduino", "hand_port": "b", "hand_profile": own})
    return saved


def devices(**given):
    nodes = {node.name: node.parameters for node in plan_graph(given).nodes}
    return nodes["emg_driver"], nodes["hand_interface"]


def test_one_argument_gives_the_saved_devices_and_never_enables_the_hand(saved):
    hand = {"hand": "arduino", "port": "b", "profile": str(saved.folder / "arduino.yaml")}
    assert devices(setup="true") == (BOARD, hand)
    assert devices() == devices(setup=False) == ({}, {})


@pytest.mark.parametrize(
    ("given", "sensor"),
    [
        ({"port": "c"}, {**BOARD, "port": "c"}),
        ({"source": "serial"}, BOARD),
        ({"source": "lsl"}, {"source": "lsl"}),
        ({"file": "f"}, {"source": "replay", "file": "f"}),
        ({"script": "open:1"}, {"script": "open:1"}),
    ],
)
def test_what_is_given_wins_and_another_device_takes_nothing_from_the_saved(saved, given, sensor):
    assert devices(setup=True, hand="virtual", **given) == (sensor, {"hand": "virtual"})


def test_a_launch_hands_the_set_up_to_its_nodes_or_to_run(saved):
    assert graph_programs({"setup": True})[-1].parameters == BOARD
    assert "--setup" in graph_programs({"setup": True, "composed": True})[0].arguments


def test_each_namespace_has_its_own(saved):
    with pytest.raises(EmgError, match="No set-up has been saved"):
        devices(setup=True, namespace="left")


@pytest.mark.parametrize("text", ["", "[", "enable: true", "rate: fast", "1: 2"])
def test_a_bad_file_is_refused_with_the_way_out(saved, cli, text):
    saved.path.write_text(text)
    code, _, error = cli("run")
    assert code == 2 and "--no-setup" in error
    saved.save(SENSOR, BOARD)
    assert saved.load() == BOARD


def test_a_newer_set_up_is_never_overwritten_and_a_damaged_one_is_kept_aside(saved):
    saved.path.write_text("format: 9\nsource: sonar\n")
    with pytest.raises(EmgError, match="from a newer emg_prosthesis"):
        saved.save(SENSOR, BOARD)
    assert "sonar" in saved.path.read_text()
    saved.path.write_text("source: [")
    saved.save(SENSOR, BOARD)
    assert saved.load() == BOARD and saved.path.with_suffix(".damaged").read_text() == "source: ["
