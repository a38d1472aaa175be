"""Two sites on the page: dragging a threshold, seeing a trigger, and taking the sketch away."""

import zipfile

from emg_prosthesis.learning import save_model, train
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.recordings import write_recording
from support.browser import PHONE, audit, expect
from support.browser import page as page
from support.console import Console
from support.envelopes import CALIBRATION, PAUSE, envelopes, pulses


def test_a_wearer_of_two_sites_tunes_them_and_downloads_a_sketch(ros, page, tmp_path):
    save_model(train(envelopes(CALIBRATION, seed=0), "two-site"), tmp_path / "sites.emg")
    script = [*pulses("open", 1), *pulses("open", 2), ("close", 0.5), PAUSE, ("open", 1.5)]
    write_recording(tmp_path / "use.csv", envelopes(script * 20))
    flags = ("--model", tmp_path / "sites.emg", "--file", tmp_path / "use.csv")
    page.goto(Console.of_graph(ros, *flags).address)

    expect(page.locator("#attempt")).to_contain_text("did not count: the next pulse")
    expect(page.locator("#attempt")).to_have_text("Two pulses counted.")
    expect(page.locator("#chosen-grip")).not_to_have_text("Grip: close.")
    plot = page.locator(".site svg").first
    box = plot.bounding_box()
    plot.click(position={"x": box["width"] / 2, "y": box["height"] * 0.6})
    expect(page.locator("#undo-what")).to_contain_text("settings of close")
    assert 0.45 < Profiles().load("sites").choices.of("close").threshold < 0.55
    audit(page, "sites")

    page.click("#open-menu")
    page.click("#open-board")
    with page.expect_download() as download:
        page.click("#download-sketch")
    assert "my_hand/my_hand.ino" in zipfile.ZipFile(download.value.path()).namelist()
    expect(page.locator("#notice")).to_contain_text("On the Uno it needs")
    page.keyboard.press("Escape")
    page.set_viewport_size(PHONE)
    plot.scroll_into_view_if_needed()
    audit(page, "sites-phone")
