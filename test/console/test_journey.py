"""From the box to the second day by touch on a phone, with real EMG and emulated Arduinos."""

import threading
import time
from collections import Counter

import numpy as np
import yaml

from emg_prosthesis.bringup.saved_setup import SavedSetup
from support.browser import PHONE, audit, expect, photograph
from support.browser import page as page
from support.console import Console
from support.devices.base import until
from support.devices.bench import bench as bench
from support.devices.hands import ServoArduino
from support.devices.sensors import FramedBoard
from support.subjects import biopatrec_parts

THUMB, INDEX, WRIST = 2, 3, 7


class Arm:
    """A recorded subject on two electrodes, and a third input with nothing plugged in."""

    def __init__(self, data):
        parts = biopatrec_parts(data, (0, 2))
        scale = 400 / max(np.abs(part.samples).max() for part in parts)
        self._counts = {}
        for part in parts:
            counts = np.rint(512 + scale * part.samples).astype(int).tolist()
            key = (part.gestures[0], part.contractions[0].repetition)
            self._counts.setdefault(key, []).extend([*row, 0] for row in counts)
        self.make("rest")

    def make(self, gesture, repetition=2):
        """The third repetition is kept for use, and no calibration sees it."""
        self._playing = self._counts[gesture, repetition]

    def __call__(self, index):
        return self._playing[index % len(self._playing)]


def follow_the_check(page, arm):
    """The arm does what the check of the signal says. It is told nothing over ROS."""
    gestures = {"Make a firm fist.": "close", "Spread your fingers wide.": "open"}
    page.expose_function("see", lambda words: arm.make(gestures.get(words, "rest"), 0))
    page.evaluate("""() => {
      const words = document.getElementById("check-text");
      new MutationObserver(() => see(words.textContent)).observe(words, { childList: true });
    }""")


def follow_the_prompts(console, arm):
    """The arm reads the page's own feed. Through a busy browser it fell a whole prompt behind."""

    async def follow(open_page):
        feed, rounds, made = await open_page(), Counter(), "rest"

        def asked(state):
            prompt = state["prompt"]
            return prompt["gesture"] if prompt and prompt["phase"] == "hold" else "rest"

        while not feed.state.get("calibrated"):
            await feed.until(lambda state, made=made: asked(state) != made or state["calibrated"])
            made = asked(feed.state)
            arm.make(made, rounds[made] % 2)
            rounds[made] += 1

    thread = threading.Thread(target=console.talk, args=(follow,), daemon=True)
    thread.start()
    return thread


def test_from_the_box_to_the_second_day(ros, bench, data, page):
    arm = Arm(data)
    board, hand = bench.plug(FramedBoard(arm, rate=2000)), bench.plug(ServoArduino())
    motors, ports = hand.motors, f"{hand.port},{board.port}"
    process = ros.start_command("setup", "--no-browser", "--console-port=0", "--ports", ports)
    console = Console(ros, process)
    page.set_viewport_size(PHONE)
    page.goto(console.address)
    follow_the_check(page, arm)

    page.tap("#search")
    expect(page.locator("#busy")).to_have_text("Searching the ports…")
    expect(page.locator("#sensor-choices label:has(:checked)")).to_contain_text(board.port)
    expect(page.locator("#hand-choices label:has(:checked)")).to_contain_text("servo_hand firmware")
    audit(page, "setup-devices")
    page.tap("#wizard-next")

    electrodes = page.locator("#check-list li")
    expect(electrodes).to_have_count(3)
    expect(electrodes.nth(2).locator(".warn")).to_be_visible()
    page.tap("#start-check")
    expect(page.locator("#check-list .good")).to_have_text(["Strong", "Strong"])
    expect(electrodes.nth(2)).to_be_in_viewport(ratio=0.9)
    electrodes.nth(2).locator("input").tap()
    expect(electrodes.nth(2)).to_contain_text("Not used")
    audit(page, "setup-signal")
    page.tap("#wizard-next")

    # Until the user asks, no servo gets a pulse. STOP ends the jogging.
    page.tap("#allow-jog")
    expect(page.locator("#jog-text")).to_have_text("Thumb: move it until it is fully open.")
    assert all(motor.goal is None for motor in motors.values())
    page.get_by_label("Servo 2: down more").tap()
    until(lambda: motors[THUMB].goal == 1120)
    page.tap("#accept-end")
    expect(page.locator("#accept-end")).to_have_text("It is fully closed")
    page.evaluate(
        "() => { for (let n = 0; n < 17; n++) document.querySelector('.jog').lastChild.click(); }"
    )
    until(lambda: motors[THUMB].goal > 1130)
    page.tap("#stop")
    expect(page.locator("#allow-jog")).to_be_visible()
    page.tap("#allow-jog")
    expect(page.locator("#jog-panel")).to_be_visible()
    stopped = int(page.locator(".jog b").inner_text())
    assert abs(motors[THUMB].goal - stopped) <= 1 and stopped < 2400
    page.get_by_label("Servo 2: up a little").tap()
    until(lambda: motors[THUMB].goal == stopped + 20)
    audit(page, "setup-servos")
    page.tap("#accept-end")
    expect(page.locator("#jog-text")).to_contain_text("Index")
    until(lambda: motors[THUMB].goal == 1120)
    assert [pin for pin, motor in motors.items() if motor.goal is not None] == [THUMB]
    assert max(motors[THUMB].leaps[1:]) < 100

    # This hand has no wrist, so it is offered no wrist gesture.
    page.get_by_text("A servo moves something else").tap()
    page.get_by_label(f"Servo {WRIST} moves").select_option("")
    page.tap("#question-yes")
    expect(page.locator("#servo-groups button")).to_have_count(5)
    page.tap("#wizard-next")
    expect(page.locator("#question-text")).to_contain_text("index, middle, ring, and little")
    page.tap("#question-yes")
    expect(page.locator("#calibrate-control label:has(:checked)")).to_contain_text("Two muscles")
    audit(page, "setup-control")
    page.get_by_text("The hand learns the ones you tick").tap()
    expect(page.locator("#calibrate-gestures label:has(:checked)")).to_have_text(["Close", "Open"])
    expect(page.locator("#calibrate-gestures")).not_to_contain_text("Pronation")
    photograph(page, "setup-gestures")

    wearer = follow_the_prompts(console, arm)
    page.tap("#start-calibration")
    expect(page.locator("#guide.hold #guide-sentence")).to_have_text("Make a fist.")
    page.wait_for_function("() => document.getElementById('effort-made').value > 0.25")
    photograph(page, "recording")
    for part in ("#guide-title", "#countdown", "#cancel", "#hand", "#stop"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.9)
    expect(page.locator("#coach-list li")).to_have_count(3)
    wearer.join()
    audit(page, "coach")
    page.tap("#coach-done")
    assert motors[INDEX].goal is None

    page.tap("#enable")
    expect(page.locator("#hand-state")).to_have_text("Real hand enabled")
    arm.make("close")
    until(lambda: motors[INDEX].goal == 1800 and motors[THUMB].goal == stopped + 20)
    page.locator(".plane").scroll_into_view_if_needed()
    expect(page.locator(".plane .chosen")).to_have_text("Close")
    audit(page, "two-electrodes")
    arm.make("rest")
    assert motors[WRIST].goal is None
    assert process.stop() == 0 and "Traceback" not in process.output

    saved = SavedSetup()
    assert saved.load()["channels"] == "1,2"
    servos = yaml.safe_load(saved.hand_profile("arduino").read_text())["servos"]
    assert servos[0]["ends"] == [1120, stopped + 20]

    # The next day takes no flags. The hand keeps its grip until it is enabled.
    second = Console.of_graph(ros, port=console.port)
    arm.make("open")
    expect(page.locator("#gesture")).to_have_text("Open")
    expect(page.locator("#hand-state")).to_have_text("Stopped")
    assert motors[INDEX].goal == 1800
    page.tap("#enable")

    def opens_with_fresh_contractions():
        """After a start, the hand needs to see a contraction begin to find its bearings."""
        arm.make("open" if time.monotonic() % 4 > 1.5 else "rest")
        return motors[INDEX].goal == 1200

    until(opens_with_fresh_contractions)
    page.tap("#open-menu")
    page.tap("#open-progress")
    for words in ("Time worn", "Calibrations1", "Close", "Open"):
        expect(page.locator("#progress-charts")).to_contain_text(words)
    audit(page, "progress")
    assert "From the saved set-up: " in second.process.output
