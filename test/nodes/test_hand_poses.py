"""A real hand's own poses and its missing motors, through the graph."""

import pytest

from support.console import Console
from support.devices.bench import bench as bench
from support.devices.hands import ServoArduino
from support.needs import need_module, need_program

need_module("rclpy")
playwright = need_module("playwright.sync_api")
from rclpy.action import ActionClient

from emg_prosthesis.action import Calibrate
from emg_prosthesis.msg import HandPoses
from emg_prosthesis.nodes.common.qos import LATCHED
from support.decisions import Decisions

PROFILE = """hand: arduino
servos: [{id: 3, joints: [index_mcp, index_pip, index_dip], ends: [1000, 2000], speed: 2000}]
poses: {open: {}, close: {index: 95%}, hook: {index: 80%}}
"""


@pytest.fixture
def hand(bench):
    """The options for a hand with one finger, and that finger's motor."""
    (bench.folder / "hand.yaml").write_text(PROFILE)
    device = bench.plug(ServoArduino())
    options = ["--hand", "arduino", "--hand-port", device.port, "--enable"]
    return [*options, "--hand-profile", bench.folder / "hand.yaml"], device.motors[3]


def test_own_poses_go_over_the_built_in_ones_and_under_the_users(ros, hand, tmp_path):
    options, motor = hand
    (poses := tmp_path / "poses.yaml").write_text(
        "hook: {index_mcp: 0, index_pip: 0.462, index_dip: 0}"
    )
    nodes = "hand_controller,hand_interface,trainer,emg_driver"
    graph = ros.start_command("run", "--nodes", nodes, "--poses", poses, *options)
    shown, decisions = ros.collect(HandPoses, "hand/poses", LATCHED), Decisions(ros)
    ros.wait_for(lambda: shown and sum(shown[-1].driven) == 3)
    assert not {"open", "wrist_flexion", "thumb_flexion"} & set(shown[-1].gestures)
    for action, pulse in (("close", 1950), ("hook", 1100)):
        decisions.say(action, classes=["rest", action])
        ros.wait_for(lambda p=pulse: motor.position == p)
    decisions.say("pronation")
    ros.wait_for(lambda: "'pronation' moves no motor of this hand" in graph.output)

    client, asked = ActionClient(ros.node, Calibrate, "trainer/calibrate"), []
    ros.wait_for(client.server_is_ready)
    client.send_goal_async(Calibrate.Goal(), lambda m: asked.append(m.feedback.prompt.gesture))
    assert ros.wait_for(lambda: set(asked) - {"", "rest"}) == {"close"}


def test_the_page_offers_only_what_the_hand_shows_and_says_when_it_cannot_follow(ros, hand):
    console = Console.of_graph(ros, "--nodes", "hand_controller,hand_interface,console", *hand[0])
    with playwright.sync_playwright() as driver:
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        chromium = need_program("chromium", "chromium")
        page = driver.chromium.launch(executable_path=chromium, args=flags).new_page()
        page.goto(console.address)
        names = page.locator("#gesture-list .name")
        ros.wait_for(lambda: names.all_inner_texts() == ["Close", "Pinch", "Rest"])
        Decisions(ros).say("pronation")
        ros.wait_for(lambda: "no movement for pronation" in page.inner_text("#why"))
