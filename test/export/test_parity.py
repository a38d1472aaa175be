"""The exported C decides as Python does, on real recordings.

A change to the Python core that the C does not follow fails here.
"""

import re
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.control import streams
from benchmarks.control.sites import wearer_of
from benchmarks.control.standby import double_pulse
from benchmarks.running.exported import c_predict, exported, m4f_bytes, run_harness
from benchmarks.sets import datasets, life_sets
from emg_prosthesis.choices import GestureSettings
from emg_prosthesis.control import Pipeline
from emg_prosthesis.export.folder import export
from emg_prosthesis.export.names import Names
from emg_prosthesis.learning import train
from emg_prosthesis.learning.compiling import Overrides, compile_plan
from emg_prosthesis.signal.electrodes import states
from support.band_wearer import band_wearer
from support.envelopes import CALIBRATION, PAUSE, envelopes, pulses
from support.faults import spoil
from support.needs import need_program
from support.subjects import folder_of, trained_subject, unbroken

SANITIZED = "-O1 -fsanitize=address,undefined -fno-sanitize-recover=all"
FAULTS = (states.FLAT, states.CLIPPED, states.HUMMING, states.LIFTED, states.NOT_FINITE)


def with_faults(samples, rate):
    """The signal, and then again with each kind of fault for a part of it."""
    broken, length = samples.copy(), len(samples) // 8
    for number, state in enumerate(FAULTS):
        part = slice((number + 1) * length, (number + 1) * length + length * 2 // 3)
        broken[part] = spoil(samples[part], rate, number % samples.shape[1], 0, state)
    return np.vstack([samples, broken])


def agree(model, samples, folder, wake="", flags=SANITIZED):
    """Check the C against Python, and return the actions."""
    samples = samples.astype(np.float32).astype(float)
    ours = Pipeline(model, wake=wake).push(samples)
    theirs = c_predict(exported(model, folder, overrides=Overrides(wake=wake)), samples, flags)
    assert [int(row["sample"]) for row in theirs] == [each.sample for each in ours]
    pairs = list(zip(ours, theirs, strict=True))
    assert np.mean([each.action == row["action"] for each, row in pairs]) >= 0.998
    assert np.mean([each.gesture == row["gesture"] for each, row in pairs]) >= 0.998
    for name in ("confidence", "speed"):
        near = [abs(getattr(each, name) - float(row[name])) < 0.002 for each, row in pairs]
        assert np.mean(near) >= 0.99
    return {each.action for each in ours}


@pytest.mark.parametrize("channels", [(0,), (0, 1, 2, 3)], ids=len)
def test_few_channels_with_faults(data, tmp_path, channels):
    model, unseen = trained_subject(data, channels)
    samples = with_faults(unbroken(unseen.values()).samples, model.rate)
    assert len(agree(model, samples, tmp_path)) > 4


def test_an_armband_with_chores_standby_settings_and_something_to_ignore(data, tmp_path):
    wearer = band_wearer(data)
    taught = streams.split(life_sets.myo_wearers(folder_of(data, *MYO), life_sets.TUNING)[0][0])[0]
    five = [
        replace(each, samples=each.samples[:, :7], channels=each.channels[:7]) for each in taught
    ]
    chore = replace(
        wearer.chores[2], samples=wearer.chores[2].samples[:, :7], channels=five[0].channels
    )
    model = train(five, ignore=replace(chore, samples=chore.samples[:6000]))
    own = (GestureSettings("wrist_extension", speed=0.5, grip="open"),)
    model = model.with_choices(gestures=own, hold_open="next_grip")
    rest, fist = (five[6].samples[c.start : c.stop] for c in five[6].contractions[:2])
    use = [double_pulse(rest, fist, 100, 100), *(each.samples[:2600] for each in five)]
    samples = np.vstack([*use, chore.samples[6000:14000], use[0], use[2]])
    assert len(agree(model, samples, tmp_path, wake="close")) > 6


MYO = ("myo-readings", "myo-readings-more")


def test_pairs(data, tmp_path):
    subject = life_sets.wearers(folder_of(data, "combined"), "combined", "*/sub*", "tuning")[0]
    taught, tested = life_sets.combined_task(subject)
    model = train(life_sets.cut_out(taught)).light()
    actions = agree(model, np.vstack([each.samples[200:800] for each in tested]), tmp_path)
    assert sum("+" in action for action in actions) > 4


def test_clinical_envelopes_with_faults(data, tmp_path):
    postures = life_sets.posture_task(folder_of(data, "postures"), 1)
    model = train(life_sets.cut_out([life_sets.only(each, [1]) for each in postures]))
    samples = postures[1].samples
    samples = np.vstack([samples[start : start + 6000] for start in range(0, len(samples), 30_000)])
    samples = with_faults(samples, model.rate)
    samples[20_000:, 2] += np.linspace(0, 0.3 * samples[:20_000].max(), len(samples) - 20_000)
    assert len(agree(model, samples, tmp_path)) > 3


@pytest.mark.parametrize("scheme", ["alternate", "rise", "relax"])
def test_one_site(data, tmp_path, scheme):
    wearer = wearer_of(life_sets.myo_wearers(folder_of(data, *MYO), life_sets.TUNING)[2][0])
    model = train(wearer.taught[0], "one-site").with_choices(one_site=scheme)
    nudges = [np.vstack([held[:80], calm[:100]]) for calm, held in wearer.contractions(0)]
    samples = with_faults(np.vstack([wearer.tested[0].samples, *nudges]), model.rate)
    assert agree(model, samples, tmp_path, flags="-O1") == {"rest", "close", "open"}


def test_two_sites_with_every_trigger(tmp_path):
    chosen = {"triple_pulse": "hook", "hold_open": "wrist", "co_contraction": "standby"}
    model = train(envelopes(CALIBRATION, seed=0), "two-site").with_choices(
        return_after=6.0, **chosen
    )
    use, both = [("close", 1), *pulses("open", 2), ("open", 1.5), PAUSE], [("both", 0.5), PAUSE]
    script = [*pulses("open", 2), *use, *pulses("open", 3), *use, ("open", 2), PAUSE, *use]
    script += [*both, *use, *both, ("rest", 7), *use]
    actions = agree(model, with_faults(envelopes(script).samples, 100), tmp_path)
    assert actions >= {"close", "open", "pinch", "hook", "pronation", "supination"}


def test_eight_channels_fit_a_cortex_m4f_and_ten_decide_alike_on_it(data, tmp_path):
    need_program("arm-none-eabi-gcc", "gcc-arm-none-eabi")
    need_program("qemu-system-arm", "qemu-system-arm")
    subject = datasets.subjects(data("3dc"), "Participant*")[0]
    gestures = (*datasets.THREE_DC_7, "pronation")
    taught, tested = (datasets.three_dc(subject, part, gestures) for part in ("train", "test"))
    samples = np.vstack([each.samples[:1600] for each in tested[:16]])
    for count in (10, 8):
        parts = [
            replace(e, samples=e.samples[:, :count], channels=e.channels[:count]) for e in taught
        ]
        model, played = train(parts).light(), samples[:, :count].copy()
        played[9000:10_000, 1] = 0
        rows = run_harness(exported(model, tmp_path / str(count)), played, on_m4f=True)
        names = [*Names(compile_plan(model)).all, *["rest"] * 256]
        ours = Pipeline(model).push(played)
        assert (
            np.mean([d.action == names[row[1]] for d, row in zip(ours, rows, strict=True)]) >= 0.998
        )
    (flash, ram), instructions, stack = m4f_bytes(tmp_path / "8"), rows[:, 2].max(), rows[-1, 3]
    print(f"flash {flash}, RAM {ram} + {stack}, instructions {instructions}")
    assert flash <= 64_000 and ram + stack <= 24_000 and instructions <= 300_000
    told = list(map(float, re.findall(r"([\d.]+) (?:kB|ms)", export(model, "it").summary[0])))
    measured = (flash / 1000, (ram + stack) / 1000, 1.3 * instructions / 64_000)
    assert told == pytest.approx(measured, rel=0.2)
