"""The page in headless Chromium with no GPU, against the real graph."""

import re

import numpy as np
from rclpy.action import ActionServer
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from std_srvs.srv import Trigger

from emg_prosthesis import msg
from emg_prosthesis.action import Calibrate, TouchUp
from emg_prosthesis.nodes.common.qos import LATCHED
from support.browser import expect, photograph, press
from support.browser import page as page
from support.console import Console, simulator_model

MARKUP = "<img src=x>"
#: The height of the highest drawn pixel, as a share of the canvas.
HAND_HEIGHT = """() => {
  const { width, height } = hand;
  const alpha = hand.getContext("2d").getImageData(0, 0, width, height).data.findIndex(Boolean);
  return alpha < 0 ? 0 : 1 - alpha / 4 / width / height;
}"""


def test_open_calibrate_control_teach_and_restart(ros, page):
    console = Console.of_graph(ros)
    page.goto(console.address)
    expect(page.locator("#gesture")).to_have_text("Not calibrated")
    expect(page.locator("#synthetic")).to_be_visible()
    expect(page.locator("#electrodes .good")).to_have_count(8)
    ros.wait_for(lambda: page.evaluate(HAND_HEIGHT) > 0.85)

    press(page, "c", "#open-calibrate")
    for name in ("wrist_flexion", "wrist_extension", "pinch", "thumb_flexion"):
        page.press(f"#calibrate-gestures [value={name}]", "Enter")
    page.check("#calibrate-repetitions [value='1']")
    page.click("#start-calibration")
    expect(page.locator("#guide.hold #guide-title")).to_have_text("Open")
    expect(page.locator("#notice")).to_contain_text("Calibrated")
    page.click("#coach-done")
    expect(page.locator("#gesture-list .name")).to_have_text(["Open", "Close", "Rest"])

    page.keyboard.press("w")
    expect(page.locator("#gesture")).to_have_text("Close")
    page.keyboard.press("v")
    expect(page.locator("#rule-list li").first).to_contain_text(re.compile(r"close.*\d.* strong"))
    expect(page.locator("#rule-list li").first).to_contain_text("the calibration of")
    expect(page.locator("#sets .lit").first).to_be_attached()
    photograph(page, "rules")
    ros.wait_for(lambda: page.evaluate(HAND_HEIGHT) < 0.7)
    page.tap("#performers [value=open]")
    ros.wait_for(lambda: page.evaluate(HAND_HEIGHT) > 0.85)

    statuses = ros.collect(msg.TrainerStatus, "trainer/status", LATCHED)
    revision = ros.wait_for(lambda: statuses)[-1].revision
    press(page, "1", "[data-key='1']")
    ros.wait_for(lambda: statuses[-1].revision > revision)
    press(page, "p", "#open-profiles")
    page.locator("[name=profile]").press_sequentially(MARKUP)
    page.click("#rename-profile")
    expect(page.locator("#profile")).to_have_text(MARKUP)
    page.keyboard.press("Escape")
    # The space in that name was typed, and did not stop the hand.
    expect(page.locator("#hand-state")).to_have_text("Virtual hand")

    assert console.process.stop() == 0 and "Traceback" not in console.process.output
    expect(page.locator("#alarm")).to_contain_text("Connection lost")
    page.keyboard.press("Space")
    expect(page.locator("#notice")).to_contain_text("may not have reached the hand")
    Console.of_graph(ros, port=console.port)
    expect(page.locator("#alarm")).to_be_hidden()
    expect(page.locator("#notice")).not_to_contain_text("power off")
    page.reload()
    expect(page.locator("#profile")).to_have_text(MARKUP)
    expect(page.locator("#gesture-list .name")).to_have_text(["Open", "Close", "Rest"])
    page.click("#performers [value=close]")
    expect(page.locator("#gesture")).to_have_text("Close")


def test_stopping_editing_testing_and_losing_the_signal(ros, page, tmp_path):
    model = simulator_model(tmp_path, ("rest", "close", MARKUP.replace(" ", "_")), ring=True)
    nodes = "hand_interface,hand_controller,classifier,feature_extractor,trainer,usability,console"
    secret = "a-long-secret"
    console = Console.of_graph(ros, "--nodes", nodes, "--model", model, "--console-token", secret)
    driver = ros.start_node("emg_driver")
    page.goto(f"{console.address}/?token={secret}")
    expect(page.locator("#gesture-list .name")).to_have_text(["Close", MARKUP, "Rest"])
    assert secret not in page.url and page.locator("main img").count() == 0

    # The space bar stops, and does not press the button that has the focus.
    state = page.locator("#hand-state")
    expect(state).to_have_text("Virtual hand")
    press(page, "c", "#open-calibrate")
    expect(page.locator("#start-calibration")).to_be_focused()
    page.keyboard.press("Space")
    expect(state).to_have_text("Stopped")
    page.click("#enable")
    expect(state).to_have_text("Virtual hand")
    page.tap("#stop")
    expect(state).to_have_text("Stopped")
    press(page, "g", "#enable")
    expect(state).to_have_text("Virtual hand")
    expect(page.locator("#calibrate-dialog")).to_be_visible()

    page.click("#start-calibration")
    expect(page.locator("#cancel")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator("#notice")).to_contain_text("Cancelled")
    page.locator(".edit", has_text=MARKUP).click()
    page.click("#drop")
    expect(page.locator("#gesture-list li")).to_have_count(2)
    press(page, "z", "#undo")
    expect(page.locator("#gesture-list li")).to_have_count(3)
    press(page, "+", "#sensitivity")
    expect(page.locator("#sensitivity-text")).to_have_text("60 %")

    press(page, "m", "#open-tests")
    page.check("#test-repetitions [value='1']")
    page.click("#start-test")
    expect(page.locator("#report-trials tr")).to_have_count(2)
    with page.expect_download() as download:
        page.click("#report-file")
    assert download.value.path().read_text().startswith("test,profile,synthetic,trial")
    page.keyboard.press("Escape")
    assert b"test_completion_rate,motion,1" in console.request(f"/progress.csv?token={secret}").body

    joints = ros.collect(JointState, "joint_states")
    page.reload()
    press(page, "m", "#open-tests")
    page.click("#last-report")
    expect(page.locator("#report-trials tr")).to_have_count(2)
    page.keyboard.press("Escape")
    page.keyboard.press("q")
    ros.wait_for(lambda: joints and max(joints[-1].position) > 0.5)
    driver.stop()
    expect(page.locator("#alarm")).to_contain_text("No signal")
    expect(page.locator("#gesture")).to_have_text("No signal")
    press(page, "l", "#open-release")
    ros.wait_for(lambda: max(joints[-1].position) < 0.05)

    for width, height in ((820, 1180), (360, 640)):
        page.set_viewport_size({"width": width, "height": height})
        expect(page.locator("#stop")).to_be_in_viewport(ratio=1)
        assert page.evaluate("main.scrollWidth <= main.clientWidth")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_class(re.compile("dark"))


def test_what_a_real_hand_and_a_bad_fit_add_to_the_page(ros, page):
    """The states that the simulator never reaches, published as any ROS node could."""
    gestures, noise = ["rest", "pinch", "tripod"], np.random.default_rng(0).normal(size=400)
    trainer = msg.TrainerStatus(state="idle", gestures=gestures, ring=True, realign_suggested=True)
    verdicts = [
        msg.GestureReview(gesture="pinch", verdict="alike", other="tripod"),
        msg.GestureReview(gesture="tripod", verdict="electrode", electrode=3),
    ]
    learning = msg.LearningStatus(
        touch_up_suggested=True, unconfirmed="pinch", looked_like="tripod"
    )
    messages = {
        "emg/raw": msg.EmgChunk(rate=1000.0, channel_count=4, samples=noise.tolist()),
        "emg/features": msg.FeatureVector(electrodes=[0, msg.FeatureVector.ELECTRODE_LIFTED, 0, 0]),
        "gesture": msg.Gesture(gesture="pinch", action="rest", reason="too weak", classes=gestures),
        "hand/status": msg.HandStatus(real=True, connected=True, enabled=True),
        "trainer/status": trainer,
        "trainer/prompt": msg.Prompt(phase="idle"),
        "trainer/review": msg.ModelReview(gestures=verdicts),
        "trainer/learning": learning,
        "trainer/bearings": String(data="The band has turned by 2 electrodes (90 degrees)."),
    }
    for topic, message in messages.items():
        publisher = ros.node.create_publisher(type(message), topic, LATCHED)
        ros.node.create_timer(0.1, lambda to=publisher, topic=topic: to.publish(messages[topic]))
    asked, declined = [], []

    def calibrate(goal):
        asked.append(goal.request)
        goal.succeed()
        return Calibrate.Result()

    def touch_up(goal):
        goal.succeed()
        return TouchUp.Result(success=True, message="Touched up.")

    def confirm(request, response):
        return Trigger.Response(success=True, message="Kept the lesson.")

    def realign(request, response):
        return Trigger.Response(success=True, message="Turned by one electrode.")

    def shows(selector, words):
        ros.wait_for(
            lambda: words in "".join(page.locator(f"{selector}:visible").all_inner_texts())
        )

    server = ActionServer(ros.node, Calibrate, "trainer/calibrate", calibrate)
    other_server = ActionServer(ros.node, TouchUp, "trainer/touch_up", touch_up)
    ros.node.create_service(Trigger, "trainer/confirm", confirm)
    ros.node.create_service(Trigger, "trainer/realign", realign)
    ros.node.create_service(Trigger, "trainer/cancel", lambda _, r: declined.append(r) or r)
    page.goto(Console(ros, ros.start_node("console", port=0, side="left")).address)
    shows("#electrodes .bad", "Lifted")
    shows("#why", "The contraction is too weak.")
    shows("#gesture-list", "Too like Tripod")
    shows("#confirm-offer", "That looked like tripod. Was it really pinch?")
    shows("#bearings", "Keeping up: The band has turned by 2 electrodes")
    page.click("#decline")
    ros.wait_for(lambda: declined)
    assert page.locator("#synthetic").is_hidden() and page.locator("#forearm").is_hidden()
    for buttons, answer in (
        (["#touch-up-now"], "Touched up."),
        (["#confirm"], "Kept the lesson."),
        (["#open-menu", "#realign"], "Turned by one electrode."),
    ):
        for button in buttons:
            page.click(button)
        shows("#notice", answer)

    page.click("#open-coach")
    shows("#coach-list", "Move electrode 3")
    page.get_by_label("Record again: pinch").click()
    assert ros.wait_for(lambda: asked and asked.pop()).gestures == ["pinch"]
    shows("#coach-list", "Too like Tripod")
    page.get_by_label("Check the signal: tripod").click()
    shows("#check-list", "Lifted")
    page.keyboard.press("Escape")
    ros.wait_for(page.locator("#wizard-dialog").is_hidden)
    # A model of the simulator is never called learned on a real arm.
    messages["trainer/review"] = msg.ModelReview(gestures=verdicts, synthetic=True)
    shows("#gesture-list", "Simulator only")

    for name, demonstrate in (("Key", False), ("Hook", True)):
        shows("#hand-state", "Real hand enabled")
        page.click("#open-add")
        page.get_by_role("button", name=name, exact=True).click()
        page.locator("#add-dialog [name=demonstrate]").set_checked(demonstrate)
        page.get_by_text("Record it").click()
        goal = ros.wait_for(lambda: asked and asked.pop())
        assert (goal.gestures, goal.keep_others) == ([name.lower()], True)
        assert goal.demonstrate == demonstrate
        shows("#coach-title", "turned out")
        page.click("#coach-done")

    # The real hand holds still, so the drawn one shows the gesture.
    messages["trainer/prompt"] = msg.Prompt(
        phase="hold", gesture="close", effort=0.75, recording=True
    )
    shows("#drawn-hand", "Example")
    ros.wait_for(lambda: 0 < page.evaluate(HAND_HEIGHT) < 0.7)
    assert page.locator("#effort").get_attribute("value") == "0.75"
    shows("#drawn-hand", "The hand holds still")
    page.evaluate("document.getElementById('open-release').click()")
    shows("#question-dialog", "lets go of whatever it holds")
    server.destroy()
    other_server.destroy()
