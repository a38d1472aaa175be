"""A user who slips: cables come out, pages reload, and two tabs disagree."""

import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import yaml
from std_srvs.srv import SetBool, Trigger

from emg_prosthesis.bringup.saved_setup import SavedSetup
from emg_prosthesis.learning import load_model
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.msg import HandDevice, Prompt
from emg_prosthesis.nodes.common.qos import LATCHED
from emg_prosthesis.srv import Choose, Named
from support.browser import PHONE, audit, expect, photograph, press
from support.browser import page as page
from support.console import Console, simulator_model
from support.devices.base import until
from support.devices.bench import bench as bench
from support.devices.hands import ServoArduino
from support.devices.sensors import FramedBoard, noise

THUMB, INDEX = 2, 3
#: Chromium has no way to hide a headless page, so the page is told what a locked phone tells it.
HIDE = """(hidden) => {
  Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
  document.dispatchEvent(new Event("visibilitychange"));
}"""
#: A phone on plain HTTP is refused a wake lock.
AS_ON_A_PHONE = """
  navigator.wakeLock.request = (kind) => ((window.lockAsked = kind), Promise.reject());
  window.AudioContext = class extends AudioContext { constructor() { window.sound = super(); } };
"""
NOTIFY = """async (texts) => {
  const { notify } = await import("/page/screen/notices.js");
  for (const text of texts) notify(text, false);
  return document.getElementById("notice").textContent;
}"""


def three_inputs(index):
    return [round(512 + 6 * noise(index, channel)) for channel in range(3)]


def test_the_set_up_survives_reloads_pulled_cables_and_wrong_taps(ros, bench, page):
    board, hand = bench.plug(FramedBoard(three_inputs)), bench.plug(ServoArduino())
    start = ("setup", "--no-browser", "--console-port=0", "--ports", f"{hand.port},{board.port}")
    console, saved = Console(ros, ros.start_command(*start)), SavedSetup()
    devices, notice = ros.collect(HandDevice, "hand/device", LATCHED), page.locator("#notice")
    title, sensor = (
        page.locator("#wizard-title"),
        page.locator("#sensor-choices label:has(:checked)"),
    )
    page.set_viewport_size(PHONE)
    page.goto(console.address)
    page.tap("#search")
    expect(page.locator("#hand-choices label:has(:checked)")).to_contain_text(hand.port)
    expect(page.locator("#hand-choices label:has(:checked)")).to_be_in_viewport()
    until(lambda: saved.load().get("hand_port") == hand.port)

    # A mistyped port is refused, and a sensor that is absent during a search stays saved.
    page.get_by_text("My device is not listed").tap()
    page.fill("#other-port", f"{board.port}x")
    page.select_option("#other-source", "serial")
    page.tap("#search-there")
    expect(notice).to_contain_text("There is no port")
    board.unplug()
    expect(page.locator("#alarm-title")).to_have_text("No signal")
    page.tap("#search")
    expect(page.locator("#search-problems")).to_contain_text(board.port)
    expect(page.locator("#search-problems")).not_to_contain_text("emg-prosthesis doctor")
    expect(sensor).to_contain_text("Not plugged in")
    audit(page, "setup-absent")
    expect(page.locator("#wizard-next")).to_be_enabled()
    page.tap("#wizard-next")
    expect(title).to_be_focused()
    expect(page.locator("#check-text")).to_contain_text("Waiting for the sensor")
    expect(page.locator("#check-text")).to_be_in_viewport(ratio=1)
    assert saved.load()["port"] == board.port
    board.plug()

    # An unticked electrode stays so, and the last one cannot be unticked.
    boxes = page.locator("#check-list input")
    for number, left in ((2, "1,2"), (0, "2")):
        boxes.nth(number).tap()
        until(lambda left=left: saved.load().get("channels") == left)
    boxes.nth(1).tap()
    expect(notice).to_have_text("At least one electrode must stay ticked.")
    board.unplug()
    page.reload()
    expect(page.locator("#check-list li")).to_contain_text(["Not used", "2", "Not used"])
    board.plug()
    page.tap("#wizard-back")
    page.get_by_text("No sensor: the virtual").tap()
    until(lambda: "source" not in saved.load())
    page.locator("#sensor-choices").get_by_text(board.port).tap()
    until(lambda: saved.load().get("channels") == "2")
    for step in ("Check the signal", "Find each servo's ends"):
        page.tap("#wizard-next")
        expect(title).to_have_text(step)

    # Two servos that are given each other's part can be told apart again.
    parts = page.locator("#servo-groups button")
    page.get_by_text("A servo moves something else").tap()
    page.get_by_label(f"Servo {THUMB} moves").select_option("index")
    expect(parts).to_have_count(5)
    page.get_by_label(f"Servo {INDEX} moves").select_option("thumb")
    expect(parts).to_contain_text(["Index", "Thumb", "Middle"])
    page.tap("#reset-servos")
    page.tap("#question-yes")
    expect(parts).to_contain_text(["Thumb", "Index", "Middle"])
    until(lambda: not saved.hand_profile("arduino").exists())

    # A double tap takes one end. The two ends hold at once, and a jog ends with its page.
    page.tap("#allow-jog")
    page.get_by_label(f"Servo {THUMB}: down a little").tap()
    until(lambda: hand.motors[THUMB].goal == 1180)
    page.tap("#accept-end")
    expect(page.locator("#accept-end")).to_have_text("It is fully closed")
    page.get_by_label(f"Servo {THUMB}: up more").tap()
    page.evaluate("""async () => {
      const button = document.getElementById("accept-end");
      button.click();
      while (!button.textContent.includes("open")) await new Promise(requestAnimationFrame);
      button.click();
    }""")
    expect(parts.first).to_have_text("Thumb ✓")
    ros.wait_for(lambda: devices and [1180, 1260] in [list(s.ends) for s in devices[-1].servos])
    assert devices[-1].jogging
    page.reload()
    ros.wait_for(lambda: not devices[-1].jogging)
    page.tap("#allow-jog")
    expect(page.locator("#jog-text")).to_have_text("Index: move it until it is fully open.")
    assert yaml.safe_load(saved.hand_profile("arduino").read_text())["servos"][0]["ends"] == [
        1180,
        1260,
    ]
    assert ros.call(Trigger, "hand/enable").success
    assert ros.call(Named, "hand/grip", name="close").success
    until(lambda: hand.motors[INDEX].goal == 1800)
    assert hand.motors[THUMB].goal == 1260
    page.tap("#stop")

    # The last step keeps its ticks, whatever happens to the sensor.
    page.tap("#wizard-next")
    page.tap("#question-yes")
    expect(page.locator("#calibrate-control label:has(:checked)")).to_contain_text("One muscle")
    page.get_by_text("The hand learns the ones you tick").tap()
    ticked = page.locator("#calibrate-gestures label:has(:checked)")
    expect(ticked).to_have_text(["Close", "Open"], use_inner_text=True)
    page.locator("#calibrate-gestures").get_by_text("Pinch").tap()
    page.tap("#calibrate-back")
    expect(title).to_have_text("Find each servo's ends")
    page.tap("#wizard-next")
    page.tap("#question-yes")
    page.tap("#start-calibration")
    expect(page.locator("#guide")).to_be_visible()
    board.unplug()
    expect(page.locator("#alarm")).to_be_visible()
    photograph(page, "setup-unplugged")
    expect(page.locator("#calibrate-advice")).to_contain_text("Waiting for the sensor")
    expect(ticked).to_have_count(3)
    assert console.process.stop() == 0 and "Traceback" not in console.process.output

    # On another day the set-up begins with what was saved, and keeps it.
    before = saved.load()
    page.goto(Console(ros, ros.start_command(*start)).address)
    expect(sensor).to_contain_text("Not plugged in")
    page.tap("#wizard-next")
    expect(page.locator("#check-list li")).to_contain_text(["Not used", "2", "Not used"])
    assert saved.load() == before

    # The two cables are plugged in the other way round.
    hand.unplug()
    board.at(hand.path), hand.at(Path(before["port"]))
    expect(page.locator("#check-text")).to_contain_text("Waiting for the sensor")
    page.tap("#wizard-back")
    page.tap("#search")
    until(lambda: saved.load() == {**before, "port": board.port, "hand_port": hand.port})


def test_a_stale_dialog_a_hidden_page_and_a_frozen_console(ros, page, tmp_path):
    for name in ("anna", "ben"):
        Profiles().save(name, load_model(simulator_model(tmp_path)))
        Profiles().add_progress(name, {("2026-01-14", "uses", "close"): 3.0})
    nodes = "emg_driver,feature_extractor,classifier,hand_controller,hand_interface,trainer"
    ros.start_command("run", "--no-console", "--profile=anna", "--nodes", nodes)
    console, notice = Console(ros, ros.start_node("console", port=0)), page.locator("#notice")
    prompts = ros.collect(Prompt, "trainer/prompt", LATCHED)
    page.set_viewport_size(PHONE)
    page.add_init_script(AS_ON_A_PHONE)
    page.goto(console.address)
    expect(page.locator("#gesture")).to_have_text("Rest")
    for part in ("#gesture", "#touch-up", "#undo", "#hand-state"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    audit(page, "first-screen")

    # Another profile is loaded while the question is open.
    press(page, "d", "#open-progress")
    page.tap("#erase-progress")
    expect(page.locator("#question-title")).to_have_text("Erase the progress of anna?")
    assert ros.call(Named, "trainer/load_profile", name="ben").success
    expect(page.locator("#veil")).to_be_hidden()

    async def erase_as_a_page_that_has_not_heard(open_page):
        other = await open_page()
        await other.until(lambda state: state["profile"])
        return await other.answer('{"command": "erase_progress", "fields": {}, "on": ["anna", ""]}')

    with ThreadPoolExecutor() as thread:  # Playwright has this thread's event loop
        refusal = thread.submit(console.talk, erase_as_a_page_that_has_not_heard).result()
    assert "the profile is now ben" in refusal["message"] and Profiles().progress("ben")

    # The gesture is changed elsewhere while its dialog is open.
    page.locator(".edit", has_text="Close").tap()
    page.fill("[name=label]", "Fist 👩‍🔬")
    assert ros.call(Choose, "trainer/choose", gesture="close", settings='{"speed": 0.5}').success
    page.wait_for_function(
        "async () => (await import('/page/common/link.js')).state.profile.undoes"
    )
    page.tap("#edit-save")
    expect(notice).to_contain_text("was changed meanwhile")
    photograph(page, "refusal")
    page.tap("#edit-save")
    expect(page.locator("#gesture-list")).to_contain_text("Fist 👩‍🔬")
    expect(notice).to_contain_text("Saved")
    assert Profiles().load("ben").choices.of("close").speed == 0.5

    # The footer follows the hand, whoever changed it.
    page.tap("#standby")
    expect(page.locator("#hand-state")).to_have_text("Standby")
    assert ros.call(SetBool, "hand/standby", data=False).success
    expect(page.locator("#hand-state")).to_have_text("Virtual hand")
    expect(page.locator("footer")).not_to_contain_text("in standby")

    # The phone locks during a calibration, which is too long to end meanwhile.
    page.tap("#open-calibrate")
    page.check("#calibrate-repetitions [value='5']")
    page.tap("#start-calibration")
    expect(page.locator("#guide")).to_be_visible()
    assert page.evaluate("window.lockAsked") == "screen"
    page.wait_for_function("() => awake.checkVisibility() && awake.currentTime > 0")
    page.evaluate("sound.suspend()")
    page.evaluate(HIDE, True)
    ros.wait_for(lambda: prompts[-1].text == "Paused.")
    page.evaluate(HIDE, False)
    page.wait_for_function("() => sound.state === 'running'")
    ros.wait_for(lambda: prompts[-1].phase == "hold")
    for part in ("#guide-title", "#countdown", "#cancel", "#stop"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    page.tap("#cancel")
    expect(notice).to_contain_text("Cancelled")

    # A notice is not pushed out by the next, and a long one says that there is more.
    page.tap("#gesture")
    assert page.evaluate(NOTIFY, ["No.", "It is long. " * 30]) == "No."
    page.tap("#notice-more")
    assert page.evaluate("notice.scrollHeight <= notice.clientHeight + 1")

    console.process.popen.send_signal(signal.SIGSTOP)
    try:
        page.tap("#stop")
        expect(notice).to_contain_text("may not have reached the hand")
    finally:
        console.process.popen.send_signal(signal.SIGCONT)
