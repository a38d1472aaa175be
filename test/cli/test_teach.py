import io
import os
import pty
import select
import subprocess
import termios

from support.needs import need_module

need_module("rclpy")

from emg_prosthesis.console.terminal.keyboard import keys_in
from emg_prosthesis.console.terminal.screen import Screen, status_line
from emg_prosthesis.msg import HandStatus, TrainerStatus
from emg_prosthesis.nodes.common.qos import LATCHED
from support.console import simulator_model
from support.ros import COMMAND


def test_the_keys_work_in_a_terminal_and_from_a_pipe(ros, tmp_path):
    ros.start_command("run", "--no-console", "--model", simulator_model(tmp_path))
    hand = ros.collect(HandStatus, "hand/status", LATCHED)
    trainer = ros.collect(TrainerStatus, "trainer/status", LATCHED)
    ros.wait_for(lambda: hand and trainer)
    ours, theirs = pty.openpty()
    modes, shown = termios.tcgetattr(theirs), bytearray()
    teach = ros.start_command("teach", "--repetitions", 1, stdin=theirs, stdout=theirs)

    def sees(words):
        while select.select([ours], [], [], 0)[0]:
            shown.extend(os.read(ours, 4096))
        return words.encode() in shown

    def press(keys, words):
        shown.clear()
        os.write(ours, keys.encode())
        ros.wait_for(lambda: sees(words))

    ros.wait_for(lambda: sees("1 open  2 close  0 rest") and sees("SYNTHETIC"))
    press(" ", "STOPPED")
    press("g", "The hand is enabled")
    press("aPinch\n", "3 pinch")
    press("1", "open")
    ros.wait_for(lambda: any(status.state == "teaching" for status in trainer))
    ros.wait_for(lambda: trainer[-1].state == "idle")
    press("d3\n", "Dropped pinch")
    press("c", "Relax")
    press("q", "Cancelled")
    assert teach.popen.wait(60) == 0 and termios.tcgetattr(theirs) == modes
    os.close(ours)
    os.close(theirs)

    piped = subprocess.run(
        [*COMMAND, "teach"], input="z+sAda B\nd0\n", capture_output=True, text=True, timeout=120
    )
    assert piped.returncode == 1 and "rest cannot be dropped" in piped.stdout
    ros.wait_for(lambda: "Ada B" in trainer[-1].profiles)
    assert "pinch" in trainer[-1].gestures and round(trainer[-1].sensitivity, 2) == 0.6


def test_bad_options_are_explained(cli):
    assert "Give 1 to" in cli("teach", "--repetitions", 0)[2]
    assert "cannot be a namespace" in cli("teach", "--namespace", "1 2")[2]


def test_arrow_and_function_keys_are_not_commands():
    assert keys_in("\x1b[A\x1bOP\x1b[1;5C\x1b[[A\x1bc1\x1b") == "1\x1b"


def test_a_name_cannot_steer_the_terminal():
    output = io.StringIO()
    Screen(output).say("a\x1b[2Jb")
    assert output.getvalue() == "a [2Jb\n"


def test_a_lost_signal_replaces_the_last_decision():
    decision = {"classes": "ab", "gesture": "open", "confidence": 0.9, "speed": 0.5, "why": ""}
    live = {"signal": {"synthetic": False}, "decision": decision}
    assert status_line(live) == "open 90%, speed 50%"
    assert status_line({**live, "signal": None}) == "NO SIGNAL"
