"""Real EMG grips a bottle, and a pinch lifts a block, in MuJoCo and in Gazebo."""

import csv
import signal

import numpy as np
import pytest

from benchmarks.control.strength import contact_force, grip_forces
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.bringup.options import as_flags
from emg_prosthesis.control.decisions.speed import grip_strength
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import HandSettings, open_hand
from emg_prosthesis.hands.simulators.scene import HEIGHT
from support.bench_hand import STEP, BenchHand
from support.needs import need_module, runs
from support.simulators import GazeboBench, MujocoBench
from support.subjects import folder_of

need_module("mujoco")
USUAL_STRENGTH = grip_strength(1.0, 1.0)


@pytest.fixture(params=["mujoco", "gazebo"])
def start(request, tmp_path):
    """start(scene, side) is a hand in that simulator."""
    kind, started = MujocoBench, []
    if request.param == "gazebo":
        request.getfixturevalue("gazebo")
        kind = GazeboBench

    def start(name, side):
        shipped = (share_dir() / "config" / "scenes" / f"{name}.yaml").read_text()
        started.append(kind(scene(tmp_path, shipped.replace("side: right", f"side: {side}"))))
        return started[-1]

    yield start
    for bench in started:
        print(f"fastest joint: {bench.fastest:.2f} of its limit")
        bench.hand.close()


@pytest.mark.parametrize("side", ["right", "left"])
@pytest.mark.parametrize("run", runs())
def test_the_grip_holds_through_rest_and_a_lost_signal_and_lets_go(start, wearer, cli, side, run):
    def play(gesture):
        code, table, _ = cli("predict", wearer.model, wearer.recording(gesture))
        assert code == 0
        for row in csv.DictReader(table.splitlines()):
            bench.act(row["action"], STEP, float(row["speed"]), strength=USUAL_STRENGTH)

    bench = start("cylinder", side)
    play("close")
    play("rest")
    assert any(not bench.act("rest", 0.5).has_stand() for _ in range(20))
    gripped_at = bench.height
    assert gripped_at == pytest.approx(HEIGHT, abs=0.015)
    # The thumb has come round to the far side of the bottle, and presses on it.
    assert bench.angle("thumb_opposition") > 1.3
    assert bench.supervisor.reading.effort[2:6].sum() > 0.2
    play("wrist_flexion")
    assert bench.angle("wrist_flexion") > 0.5
    play("rest")
    # The bent wrist sags a little under the weight. From then on, nothing may slip.
    carried_at = bench.height
    assert carried_at == pytest.approx(gripped_at, abs=0.015)
    assert bench.act(None, 3).height == pytest.approx(carried_at, abs=0.002)
    play("open")
    assert bench.act(None, 1).height < 0.1
    assert bench.fastest < 2


@pytest.mark.parametrize(("side", "speed"), [("right", 1.0), ("left", 0.5)])
@pytest.mark.parametrize("run", runs())
def test_a_pinch_lifts_a_block(start, side, speed, run):
    bench = start("block", side).act("pinch", 1.2 / speed, speed).act("rest", 0.5)
    assert bench.act("wrist_extension", 0.7 / speed, speed).act("rest", 2).height > HEIGHT + 0.05
    assert bench.act("open", 1).act(None, 0.5).height < 0.1
    assert bench.fastest < 2


def test_the_same_in_the_running_graph(wearer, ros):
    from support.live_graph import LiveGraph

    nodes = "feature_extractor,classifier,hand_controller,hand_interface"
    options = {"model": wearer.model, "hand": "mujoco", "hand_profile": "cylinder"}
    ros.start_command("run", *as_flags({**options, "nodes": nodes}))
    driver = ros.start_command("run", *as_flags({**wearer.following(), "nodes": "emg_driver"}))
    graph = LiveGraph(ros)

    def presses_throughout(count):
        first = len(graph.states)
        ros.wait_for(lambda: len(graph.states) > first + count)
        joint = graph.states[0].name.index("middle_pip")
        return all(state.effort[joint] > 0.3 for state in graph.states[first:])

    graph.perform("close", "middle_pip", lambda angle: angle > 0.5)
    ros.wait_for(lambda: presses_throughout(20))
    graph.perform("rest")
    assert presses_throughout(45)
    driver.popen.send_signal(signal.SIGSTOP)
    assert presses_throughout(45)
    driver.popen.send_signal(signal.SIGCONT)
    graph.perform("open", "middle_pip", lambda angle: angle < 0.05)
    # Only an empty hand closes this far.
    graph.perform("close", "middle_pip", lambda angle: angle > 1.6)


def scene(tmp_path, text):
    (tmp_path / "scene.yaml").write_text(text)
    return str(tmp_path / "scene.yaml")


@pytest.mark.parametrize(("side", "mass", "held"), [("left", 0.25, True), ("right", 15, False)])
def test_only_what_the_fingers_can_carry_stays_up(tmp_path, side, mass, held):
    bench = MujocoBench(scene(tmp_path, f"{{side: {side}, radius: 0.025, mass: {mass}}}"))
    assert (bench.act("close", 2).act("rest", 3).height > HEIGHT - 0.02) == held


def test_real_efforts_grip_in_their_order_and_relaxing_keeps_the_force(data):
    folder = folder_of(data, "contraction-intensity")
    (forces,) = grip_forces(folder, limit=1).values()
    gentle, usual, firm = forces.values()
    assert 0 < gentle < usual < firm and firm > 2 * gentle


def test_a_stronger_contraction_tightens_and_a_weaker_one_does_not_loosen():
    bench, forces = MujocoBench("cylinder"), []
    bench.hand.keep_stand()
    for strength in (0.3, 0.9, 0.3):
        bench.act("close", 3, strength, strength=strength).act("rest", 1)
        forces.append(contact_force(bench.hand))
    assert forces[1] > 2 * forces[0] and forces[2] == pytest.approx(forces[1], rel=0.05)


def test_an_empty_hand_reaches_its_pose_and_survives_jumps_of_time():
    bench = BenchHand("mujoco").act("tripod", 1.5)
    assert bench.position == pytest.approx(np.nan_to_num(bench.control.poses["tripod"]), abs=0.02)
    before = bench.hand.data.time
    for now in (1e9, -5.0):
        assert bench.hand.read(now).position == pytest.approx(bench.position, abs=0.01)
    assert bench.hand.data.time - before < 0.11


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("radios: 1", "Did you mean radius"),
        ("radius: 25", "between 0 and"),
        ("side: up", "left"),
        ("{radius: 0.02, block: 0.02}", "or a block"),
    ],
)
def test_a_bad_scene_is_refused_with_the_fix(tmp_path, text, words):
    with pytest.raises(EmgError, match=words):
        open_hand(HandSettings("mujoco", profile=scene(tmp_path, text)))
