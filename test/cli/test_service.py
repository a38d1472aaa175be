"""The unit is checked by systemd itself, and its command is run as systemd would run it."""

import os
import shlex
import signal
import subprocess

import pytest

from emg_prosthesis.bringup.saved_setup import HAND, SENSOR, SavedSetup
from support.devices.bench import bench as bench
from support.devices.hands import ServoArduino
from support.devices.sensors import FramedBoard
from support.needs import need_program


@pytest.fixture
def unit(tmp_path, monkeypatch):
    """Give the unit's path. The user's own systemd is out of reach."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setattr("emg_prosthesis.cli.service._tell", lambda *command: False)
    return tmp_path / "config" / "systemd" / "user" / "emg-prosthesis.service"


def values(unit, key):
    lines = [line.partition("=") for line in unit.read_text().splitlines()]
    return [shlex.split(value.replace("%%", "%")) for name, _, value in lines if name == key]


def test_it_needs_a_set_up_and_enables_itself_only_in_standby(cli, unit):
    assert "No set-up has been saved" in cli("service", "install")[2]
    SavedSetup().save(HAND, {"hand": "virtual"})
    assert "must start in standby" in cli("service", "install", "--enable")[2]
    assert "control characters" in cli("service", "install", "--profile=a\nUser=root")[2]
    assert "There is no service" in cli("service", "remove")[2]
    assert not unit.parent.exists()


def test_systemd_accepts_the_unit_and_removing_it_leaves_nothing(cli, unit, tmp_path):
    SavedSetup().save(HAND, {"hand": "virtual"})
    assert cli("service", "install", '--profile=100% "Ada" $HOME')[0] == 0
    assert (unit.parent / "default.target.wants" / unit.name).resolve() == unit
    verify = [need_program("systemd-analyze", "systemd"), "verify", "--user", unit]
    environment = {**os.environ, "XDG_RUNTIME_DIR": str(tmp_path), "SYSTEMD_LOG_LEVEL": "warning"}
    checked = subprocess.run(verify, capture_output=True, text=True, env=environment)
    assert checked.returncode == 0 and unit.name not in checked.stderr, checked.stderr
    assert values(unit, "ExecStart")[0][-1] == '--profile=100% "Ada" $$HOME'
    assert cli("service", "remove")[0] == 0
    assert not [path for path in unit.parent.rglob("*") if not path.is_dir()]


def test_its_command_waits_for_late_devices_starts_in_standby_and_ends(cli, unit, ros, bench):
    from std_msgs.msg import Bool

    from emg_prosthesis.msg import EmgChunk
    from emg_prosthesis.nodes.common import qos
    from support.hand_client import HandClient

    sensor = bench.plug(FramedBoard(lambda index: [512 + index % 7, 512 - index % 5], 1000))
    arduino = bench.plug(ServoArduino())
    for device in (sensor, arduino):
        device.unplug()
    SavedSetup().save(SENSOR, {"source": "serial", "port": sensor.port})
    SavedSetup().save(HAND, {"hand": "arduino", "hand_port": arduino.port})
    assert cli("service", "install", "--enable", "--wake=open", "--console-port=0")[0] == 0
    environment = dict(word.split("=", 1) for (word,) in values(unit, "Environment"))
    process = ros.start(*values(unit, "ExecStart")[0], env=environment, cwd="/")
    hand, chunks = HandClient(ros, connected=False), ros.collect(EmgChunk, "emg/raw")
    ros.wait_for(lambda: hand.said("emg_driver", "no port") and hand.said("interface", "no port"))
    for device in (sensor, arduino):
        device.plug()
    standby = ros.collect(Bool, "standby", qos.LATCHED)
    ros.wait_for(lambda: chunks and standby and hand.status.connected)
    assert hand.status.enabled and standby[-1].data
    assert process.stop(signal.SIGTERM) == 0 and "Traceback" not in process.output
