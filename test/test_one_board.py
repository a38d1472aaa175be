"""The one-board sketch on an Uno under simavr: worn with real EMG, and plugged into a computer."""

import struct
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.control import sites
from benchmarks.sets import datasets, life_sets
from emg_prosthesis.control import Pipeline
from emg_prosthesis.export.folder import export
from emg_prosthesis.learning import train
from emg_prosthesis.wire.frames import TARGETS, firmware_frame
from emg_prosthesis.wire.sharing import borrow
from support.devices.avr import Uno
from support.devices.avr import built as built
from support.devices.base import until
from support.devices.bench import bench as bench
from support.devices.bench import take
from support.devices.worn_uno import Part, Wearing, as_counts, tap
from support.subjects import folder_of

# These are the pins and the pulses of the hand file inmoov.
INDEX, MIDDLE, WRIST = 3, 4, 7
OPEN, CLOSED, PINCHING_INDEX, PINCHING_MIDDLE = 1200, 1800, 1590, 1260
SPEED = 700
NAMES = {"rest": "rest", "wrist_flexion": "close", "wrist_extension": "open"}
OPENING = [Part("rest", 0.3), *tap(), Part("rest", 0.7), Part("open", 1.8)]


def near(pulse):
    return pytest.approx(pulse, abs=2)


def exported(built, folder, model):
    for path, content in export(model, folder.name, "uno").files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)
    return built("uno", folder)


@pytest.fixture(scope="module")
def wear(built, data, tmp_path_factory):
    """Two sites at 1 kHz. The fourth repetition is worn, and the others are the calibration."""
    parts = [
        replace(as_counts(part, 150, [5, 1]), contractions=(replace(label, gesture=name),))
        for part in datasets.force(data("contraction-intensity") / "S1", "50P")
        if (name := NAMES.get((label := part.contractions[0]).gesture))
    ]
    model = train([part for part in parts if part.contractions[0].repetition < 4], "two-site")
    program = exported(built, tmp_path_factory.mktemp("two_site"), model)
    signals = {p.gestures[0]: p.samples for p in parts if p.contractions[0].repetition == 4}
    signals["lead off"] = signals["close"] * [1, 0] + [0, 1023]
    return lambda script, eeprom: Wearing(program, signals, 1000, script, eeprom)


@pytest.fixture(scope="module")
def day(wear, tmp_path_factory):
    """A new board is enabled and used, and is switched off with something in a pinch."""
    eeprom, pulse = (
        tmp_path_factory.mktemp("day") / "eeprom",
        [Part("open", 0.3), Part("rest", 0.3)],
    )
    script = [
        *[Part("rest", 0.3), Part("open", 0.5), Part("rest", 0.3), *tap(name="enabled")],
        *[Part("rest", 0.6), Part("open", 1.8), Part("rest", 0.3)],
        *[Part("close", 0.5, "closing"), Part("lead off", 0.6, "fault"), Part("rest", 0.7)],
        *[Part("close", 1.3, "mended"), Part("rest", 0.4), Part("open", 1.8, "opening")],
        *[Part("rest", 1.2, "open"), *pulse * 2, Part("rest", 0.7)],
        *[Part("close", 1.4, "pinching"), Part("rest", 0.6)],
    ]
    return wear(script, eeprom), eeprom.read_bytes()


@pytest.fixture
def pinching(day, tmp_path):
    (tmp_path / "eeprom").write_bytes(day[1])
    return tmp_path / "eeprom"


def test_real_emg_opens_closes_and_changes_grip(day):
    run = day[0]
    assert not len(run.pulses(INDEX, stop="enabled")) and not len(run.pulses(WRIST))
    # Fingers that may be anywhere get their first pulse where the first movement ends.
    assert run.pulses(INDEX, stop="closing") == near(OPEN)
    assert [run.pulses(pin, stop="opening")[-1] for pin in (INDEX, MIDDLE)] == near([CLOSED] * 2)
    assert run.pulses(INDEX, "open", "pinching") == near(OPEN)
    assert [run.pulses(pin)[-1] for pin in (INDEX, MIDDLE)] == near(
        [PINCHING_INDEX, PINCHING_MIDDLE]
    )
    assert np.abs(np.diff(run.pulses(INDEX))).max() <= 2 * SPEED * 0.025 + 2


def test_it_holds_within_250_ms_of_a_lead_coming_off(day):
    run = day[0]
    held = run.pulses(INDEX, "fault", "mended", after=0.25)
    assert OPEN + 50 < held[0] < CLOSED - 50 and len(held) > 45 and held == near(held[0])
    assert run.led_changes("fault", 0.5, after=0.25) >= 3


def test_no_sample_is_lost_and_300_bytes_stay_free(day):
    run = day[0]
    assert np.diff(run.sampled) == pytest.approx(0.001, abs=40e-6)
    (block,), fed = run.sent, np.vstack(run.counts)
    assert not block.lost and len(block.samples) > len(fed) - 20
    assert np.array_equal(block.samples, fed[: len(block.samples)])
    assert run.free_bytes >= 300


def test_a_grip_outlasts_a_power_cut_and_only_a_long_press_releases_it(wear, pinching):
    stuck = [
        Part("rest", 0.3, pressed=True),
        Part("open", 1.4, pressed=True),
        Part("lead off", 0.1),
    ]
    press = [Part("lead off", 1.5, "pressed", pressed=True), Part("lead off", 0.2, "long", True)]
    run = wear([*stuck, *press, Part("lead off", 2.8)], pinching)
    assert run.pulses(INDEX, stop="long") == near(PINCHING_INDEX)
    assert len(run.pulses(INDEX, stop="pressed")) > 85
    assert run.pulses(INDEX)[-1] == near(OPEN) and np.diff(run.pulses(INDEX)).min() > -10
    # An open hand holds nothing, and so stays limp until it moves.
    assert not len(wear([Part("rest", 0.3)], pinching).pulses(INDEX))


def test_the_button_stops_a_movement_and_a_cut_during_one_forgets_the_grip(wear, pinching):
    script = [*OPENING[:-1], Part("open", 0.75), *tap("open", "stopped"), Part("open", 0.3)]
    run = wear([*script, *tap("open", "enabled"), Part("open", 0.15)], pinching)
    held = run.pulses(INDEX, "stopped", "enabled", after=0.06)
    assert OPEN + 50 < held[0] < PINCHING_INDEX - 20 and held == near(held[0])
    assert run.pulses(INDEX)[-1] < held[0] - 20
    assert not len(wear([Part("rest", 0.3)], pinching).pulses(INDEX))


def test_a_low_battery_holds_and_the_watchdog_restarts_a_stalled_board(wear, pinching):
    full = [replace(part, battery=7.4) for part in [*OPENING[:-1], Part("open", 0.6)]]
    low = [Part("open", 0.8, "low", battery=6.3), Part("open", 0.001, "stall", stalls=True)]
    run = wear([*full, *low, Part("open", 0.5, "restarted")], pinching)
    held = run.pulses(INDEX, "low", "stall", after=0.25)
    assert OPEN + 30 < held[0] < PINCHING_INDEX - 20 and held == near(held[0])
    assert 0.4 < run.times["restarted"] - run.times["stall"] < 0.7
    again = run.pulses(INDEX, "restarted")
    assert len(again) > 20 and again == near(held[0])


def test_one_site_closes_and_opens_in_turn_at_200_hz(built, data, tmp_path):
    folder = folder_of(data, "myo-readings", "myo-readings-more")
    wearer = sites.wearer_of(life_sets.myo_wearers(folder, life_sets.TUNING)[0][0])
    model = train(as_counts(wearer.taught[0], 3, [0]), "one-site")
    calm, held = (512 + 3 * each[:, :1] for each in next(wearer.contractions(0)))
    script = [Part("rest", 0.3), *tap(), Part("rest", 0.7), Part("close", 1.0), Part("rest", 2.0)]
    script += [Part("close", 1.8, "second"), Part("rest", 0.3)]
    program = exported(built, tmp_path / "hand", model)
    run = Wearing(program, {"rest": calm, "close": held}, 200, script, tmp_path / "eeprom")
    assert run.pulses(INDEX, stop="second")[-1] == near(CLOSED)
    # The contraction is gentle, so it opens only as far as it does on a computer.
    decisions = Pipeline(model).push(np.vstack(run.counts))
    opened = sum(SPEED * 0.025 * each.speed for each in decisions if each.action == "open")
    assert opened > 200 and run.pulses(INDEX)[-1] == pytest.approx(CLOSED - opened, abs=10)


def test_a_computer_takes_over_until_the_button_stops_it(wear, pinching):
    says = firmware_frame(TARGETS, struct.pack("<BHH", INDEX, CLOSED, 200))
    script = [*OPENING[:-2], Part("open", 0.4, "computer", says=says)]
    script += [*tap("open", "stopped", says=says), Part("open", 0.2, says=says)]
    run = wear(
        [*script, *tap("open", "allowed", says=says), Part("open", 0.2, says=says)], pinching
    )
    held = run.pulses(INDEX, "stopped", "allowed", after=0.05)
    assert held == pytest.approx(PINCHING_INDEX + 200 * 0.42, abs=8) and held == near(held[0])
    assert run.pulses(INDEX)[-1] > held[0] + 30 and run.pulses(MIDDLE) == near(PINCHING_MIDDLE)


def test_a_computer_reads_the_sensors_and_moves_a_servo_on_one_port(bench, built):
    uno = Uno(bench, built, "one_board", "uno")
    source = bench.source("serial", port=uno.port, baud=500_000)
    samples, lost = take(source, 300)
    assert (source.info.rate, lost) == (1000, 0)
    assert np.unique(samples, axis=0).tolist() == [[511, 204]]
    with closing(borrow(uno.port)) as port:

        def reaches(pulse):
            assert not any(block.lost for block in source.read(0))
            port.write(firmware_frame(TARGETS, struct.pack("<BHH", INDEX, pulse, 1000)))
            return struct.pack("<3H", 0, pulse, 0) in port.read(0.02)

        until(lambda: reaches(OPEN))
        until(lambda: reaches(OPEN + 100))
        # Then the computer falls silent on the way to the end of the servo's travel.
        until(lambda: reaches(2400) or uno.events("pulse", INDEX)[-1, 1] > OPEN + 120)
    until(lambda: uno.events("pulse", INDEX)[-1, 0] > uno.events("heard")[-1, 0] + 400_000)
    (times, widths), silence = uno.events("pulse", INDEX).T, uno.events("heard")[-1, 0]
    assert widths[times > silence + 180_000] == near(widths[-1]) and widths[-1] < 2300
    assert np.diff(widths).max() < 30 and not len(uno.events("pulse", MIDDLE))
