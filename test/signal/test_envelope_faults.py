"""Cheap envelope sensors drift, spike and come loose while the hand holds a fist."""

import subprocess
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from emg_prosthesis.control import Pipeline
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import train
from emg_prosthesis.signal.electrodes.states import GOOD, NOISY
from emg_prosthesis.signal.stream import StreamInfo
from emg_prosthesis.sources.checkup import check_channel
from emg_prosthesis.wire.port import other_reader
from support.devices.bench import bench as bench
from support.devices.hands import ServoArduino
from support.envelopes import CALIBRATION, PAUSE, envelopes

GRIP, GRIPPED = [PAUSE, ("close", 1.5), PAUSE], 450
each_preset = pytest.mark.parametrize("preset", ["default", "two-site", "ulkir"])


@cache
def trained(preset):
    return train(envelopes(CALIBRATION, seed=0), preset)


def after_the_grip(preset, samples):
    return [each for each in Pipeline(trained(preset)).push(samples) if each.sample > GRIPPED]


def noise(count):
    return np.random.default_rng(0).integers(200, 500, count)


@each_preset
@pytest.mark.parametrize("per_second", [1, 5, 15])
def test_a_creeping_level_is_the_new_rest_and_the_wearer_can_still_open(preset, per_second):
    seconds = 150 // per_second + 10
    samples = envelopes([*GRIP, ("rest", seconds), ("open", 1.5)]).samples
    creep = np.arange(len(samples) - GRIPPED) * per_second / 100
    samples[GRIPPED:, 1] += np.minimum(creep, 150)
    decisions = after_the_grip(preset, samples)
    assert {d.action for d in decisions if d.sample <= len(samples) - 150} == {"rest"}
    assert decisions[-1].action == "open"


@each_preset
@pytest.mark.parametrize("level", [400, 650, 900, 1023])
@pytest.mark.parametrize("length", [3, 7, 12])
def test_a_spike_starts_nothing(preset, level, length):
    samples = envelopes([*GRIP, ("rest", 3)]).samples
    samples[500 : 500 + length + 300 * (level == 1023), 1] = level
    decisions = after_the_grip(preset, samples)
    assert {each.action for each in decisions} == {"rest"}
    assert any(each.reason.startswith("Electrode 2 is") for each in decisions)


@each_preset
def test_noise_holds_the_hand_and_is_named_and_refused(preset):
    samples = envelopes([*GRIP, ("rest", 20)]).samples
    samples[500:, 1] = noise(len(samples) - 500)
    decisions = after_the_grip(preset, samples)
    assert {each.action for each in decisions} == {"rest"}
    assert decisions[-1].reason.startswith("Electrode 2 is noisy")
    recording = envelopes(CALIBRATION)
    loose = np.column_stack([recording.samples[:, 0], noise(len(recording.samples))])
    with pytest.raises(EmgError, match="extensor gives only noise"):
        train(replace(recording, samples=loose), preset)


def test_doctor_names_noise_and_not_a_resting_sensor():
    info = StreamInfo(100, ("a",), envelope=True)
    assert check_channel(noise(200).astype(float), info).state == NOISY
    assert check_channel(envelopes([("rest", 2)]).samples[:, 0], info).state == GOOD


def test_another_program_on_the_port_is_named(bench):
    port = bench.plug(ServoArduino()).port
    assert other_reader(port) == ""
    with open(port) as held, subprocess.Popen(["sleep", "60"], stdin=held) as program:
        named = other_reader(port)
        program.kill()
    assert named == f"sleep (process {program.pid})"
