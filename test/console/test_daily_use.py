"""What a wearer does after the first day, on the page, against the real graph."""

import csv

from sensor_msgs.msg import JointState

from emg_prosthesis.choices import GestureSettings
from emg_prosthesis.learning import load_model
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.msg import Gesture
from support.browser import PHONE, audit, expect, photograph, press
from support.browser import page as page
from support.console import Console, simulator_model

MARKUP = "=<b>x</b>"
#: Counts the tones, which a browser with no loudspeaker still makes.
LISTEN = """() => {
  const start = OscillatorNode.prototype.start;
  window.tones = 0;
  OscillatorNode.prototype.start = function (when) { tones++; start.call(this, when); };
}"""


def row(page, name):
    return page.locator("#gesture-list li", has=page.get_by_text(name, exact=True))


def test_making_it_mine_and_keeping_profiles(ros, page, tmp_path):
    console = Console.of_graph(ros, "--model", simulator_model(tmp_path))
    joints, notice = ros.collect(JointState, "joint_states", 1), page.locator("#notice")
    page.goto(console.address)
    expect(page.locator("#shapes figcaption")).to_have_text(["Open", "Close"])

    def reaches(**angles):
        def is_there():
            now = dict(zip(joints[-1].name, joints[-1].position, strict=True))
            return all(abs(now[joint] - angle) < 0.02 for joint, angle in angles.items())

        ros.wait_for(lambda: joints and is_there())

    # By keyboard alone: a name, a speed, a sensitivity and another grip.
    expect(row(page, "Close").locator(".edit")).to_be_enabled()
    row(page, "Close").locator(".edit").press("Enter")
    expect(page.locator("#record-again")).to_be_focused()
    keys = [
        "Tab",
        *MARKUP,
        "Tab",
        "Tab",
        "End",
        "Tab",
        "Enter",
        "Tab",
        "ArrowRight",
        "Tab",
        *"point",
    ]
    for key in keys:
        page.keyboard.type(key) if len(key) == 1 else page.keyboard.press(key)
    audit(page, "gesture")
    page.press("#edit-save", "Enter")
    expect(page.locator("#gesture-list .name")).to_have_text(["Open", MARKUP, "Rest"])
    wanted = GestureSettings("close", MARKUP, True, 2.0, 0.55, "point")
    expect(notice).to_contain_text("Saved the settings")
    assert Profiles().load("simulator").choices.gestures == (wanted,)
    expect(page.locator("#edit-dialog")).to_be_hidden()
    # After a change of the model, the wearer must relax before the hand will open.
    decisions = ros.collect(Gesture, "gesture")
    ros.wait_for(lambda: len(decisions) > 40)
    page.keyboard.press("w")
    expect(page.locator("#shapes .chosen figcaption")).to_have_text(MARKUP)
    ros.wait_for(lambda: joints and max(joints[-1].position) > 1.4)
    reaches(index_mcp=0)
    page.keyboard.press("q")
    reaches(middle_mcp=0)

    # By touch: a pose of one's own, which Undo takes back.
    page.set_viewport_size(PHONE)
    row(page, MARKUP).locator(".edit").tap()
    page.get_by_label("Speed", exact=True).last.fill("1.5")
    page.tap("#open-pose")
    page.get_by_label("Index: position").fill("0.5")
    page.tap("#pose-save")
    expect(page.locator("#question-dialog")).to_contain_text(f"the hand does for {MARKUP}")
    page.keyboard.press("Escape")
    page.fill("#pose-name", "My mug")
    audit(page, "pose")
    page.tap("#pose-save")
    expect(notice).to_have_text("Saved the pose my mug.")
    # The speed that was set before Shape it is still there, and still not saved.
    expect(page.locator("#edit-settings [name=grip]")).to_have_value("my_mug")
    expect(page.locator("#edit-settings [name=speed]")).to_have_value("1.5")
    assert Profiles().load("simulator").choices.of("close").speed == 2.0
    page.keyboard.press("Escape")
    page.tap("#performers [value=close]")
    reaches(index_mcp=1.57 / 2)
    row(page, "Open").locator(".edit").tap()
    page.get_by_text("This gesture moves the hand").tap()
    page.tap("#edit-save")
    expect(row(page, "Open")).to_contain_text("Switched off")
    page.tap("#performers [value=open]")
    expect(page.locator("#why")).to_have_text("Holding. You have switched this gesture off.")
    reaches(index_mcp=1.57 / 2)
    page.tap("#performers [value=open]")
    page.tap("#undo")
    expect(notice).to_have_text("Undid the settings of open.")
    expect(row(page, "Open")).not_to_contain_text("Switched off")

    page.tap("#open-profiles")
    names = page.locator("#profile-list label")
    page.fill("[name=profile]", "backup")
    page.tap("#copy-profile")
    expect(names).to_have_text(["backup", "simulator in use"])
    page.fill("[name=profile]", MARKUP.replace("/", ""))
    page.tap("#rename-profile")
    expect(page.locator("#profile")).to_have_text("=<b>x<b>")
    with page.expect_download() as download:
        page.tap("#export-profile")
    download.value.save_as(tmp_path / "moved.zip")
    page.get_by_text("backup").tap()
    page.tap("#delete-profile")
    expect(names).to_have_count(1)
    page.get_by_text("Deleted profiles").tap()
    audit(page, "profiles")
    page.get_by_text("Restore backup").tap()
    expect(names).to_have_count(2)
    page.set_input_files("#import-file", tmp_path / "simulator.emg")
    expect(notice).to_contain_text("not a profile")
    page.set_input_files("#import-file", tmp_path / "moved.zip")
    names.get_by_text("moved").tap()
    page.tap("#load-profile")
    expect(page.locator("#profile")).to_have_text("moved")
    expect(page.locator("#gesture-list .name")).to_have_text(["Open", MARKUP, "Rest"])

    page.tap("#open-menu")
    audit(page, "menu")
    page.tap("#open-progress")
    expect(page.locator("#progress-charts")).to_contain_text(MARKUP)
    with page.expect_download() as download:
        page.tap("#progress-file")
    rows = csv.DictReader(download.value.path().read_text().splitlines())
    assert ("uses", "close") in [(each["measure"], each["name"]) for each in rows]
    page.tap("#erase-progress")
    page.tap("#question-yes")
    expect(notice).to_contain_text("is erased")
    assert b"uses" not in console.request("/progress.csv").body
    assert page.locator("main b", has_text="x").count() == 0


def test_upkeep_standby_pairs_and_the_fitts_test(ros, page, tmp_path):
    gestures = ("rest", "open", "close", "pronation", "supination")
    model = simulator_model(tmp_path, gestures)
    Profiles().save("simulator", load_model(model))
    console, notice = Console.of_graph(ros, "--model", model), page.locator("#notice")
    page.goto(console.address)
    page.evaluate(LISTEN)

    # A start from a model file says where yesterday's teaching is.
    expect(page.locator("#profile")).to_have_text("simulator-2")
    page.click("#load-earlier")
    expect(page.locator("#profile")).to_have_text("simulator")
    expect(page.locator("#earlier-offer")).to_be_hidden()

    press(page, "h", "#standby")
    expect(page.locator("#hand-state")).to_have_text("Standby")
    page.keyboard.press("w")
    expect(page.locator("#why")).to_contain_text("in standby")
    press(page, "m", "#open-tests")
    page.click("#start-test")
    expect(notice).to_contain_text("Wake it, and start the test again")
    page.get_by_role("button", name="Wake").click()
    expect(page.locator("#why")).to_have_text("The hand follows you.")

    press(page, "f", "#touch-up")
    expect(page.locator("#guide.hold")).to_be_visible()
    page.keyboard.press("c")
    expect(notice).to_contain_text("has to wait")
    assert page.evaluate("tones") >= 3
    photograph(page, "touch-up")
    page.click("#guide .sound")
    tones = page.evaluate("tones")
    expect(notice).to_contain_text("Touched up")
    assert page.evaluate("tones") == tones

    press(page, "x", "#open-menu")
    page.click("#open-settings")
    keeping_up = page.is_checked("[name=keep_up]")
    page.set_checked("[name=keep_up]", not keeping_up)
    audit(page, "settings")
    page.click("#settings-save")
    expect(notice).to_contain_text("Saved the setting “Keep up with me”")
    assert Profiles().load("simulator").choices.keep_up != keeping_up
    page.click("#open-menu")
    page.click("#ignore")
    expect(page.locator("#guide-title")).to_have_text("Go about it")
    page.keyboard.press("Escape")
    expect(notice).to_contain_text("Cancelled")

    press(page, "c", "#open-calibrate")
    page.get_by_text("Two movements at once").click()
    expect(page.locator("#calibrate-pairs label")).to_have_count(4)
    page.keyboard.press("Escape")
    press(page, "a", "#open-add")
    page.get_by_role("button", name="Close with pronation").click()
    page.keyboard.press("Enter")
    expect(page.locator("#coach-list")).to_contain_text("Close with pronation Not checked")
    page.keyboard.press("Escape")
    page.click("#performers [value='close+pronation']")
    expect(page.locator("#gesture")).to_have_text("Close with pronation")
    page.emulate_media(color_scheme="dark")
    audit(page, "dark")
    page.click("#performers [value='close+pronation']")

    press(page, "m", "#open-tests")
    page.get_by_text("Fitts test.").click()
    page.click("#start-test")
    expect(page.locator("#fitts.good")).to_be_visible()
    photograph(page, "fitts")
    expect(page.locator("#fitts")).to_be_hidden()
    page.keyboard.press("Escape")
    expect(page.locator("#report-text")).to_contain_text("bits a second")
