"""The manual says what the product does: its tutorials run, and its names and links exist."""

import os
import re
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from emg_prosthesis.bringup.graph import NODES
from emg_prosthesis.bringup.options import OPTIONS
from emg_prosthesis.cli.main import build_parser
from support import reference
from support.devices.bench import bench as bench
from support.devices.hands import ServoArduino
from support.devices.sensors import FramedBoard, noise
from support.needs import need_module
from support.subjects import biopatrec_parts, repetitions, write_plain

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


def section(page, title):
    text = (ROOT / "docs" / page).read_text()
    return re.search(rf"^## {title}\n(.*?)(?=^## |\Z)", text, re.MULTILINE | re.DOTALL)[1]


def blocks(text, language):
    return [code for _, kind, code in BLOCK.findall(text) if kind == language]


def commands(text):
    lines = "".join(blocks(text, "sh")).replace("\\\n", " ").splitlines()
    return [line.strip() for line in lines if line.strip()]


def run(folder, *command):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command, cwd=folder, env={**os.environ, "PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def two_recordings(data, tmp_path):
    parts = [p for p in biopatrec_parts(data) if p.gestures[0] in ("rest", "open", "close")]
    write_plain(tmp_path / "first.csv", repetitions(parts, 0, 1))
    write_plain(tmp_path / "second.csv", repetitions(parts, 2))
    return tmp_path


def test_my_own_recording(two_recordings, ros):
    for command in commands(section("tutorials.md", "My own recording")):
        any_port = " --console-port 0" if " run " in command else ""
        run(two_recordings, "sh", "-c", command + any_port)
    rows = (two_recordings / "decisions.csv").read_text().splitlines()[1:]
    assert {row.split(",")[2] for row in rows} == {"rest", "open", "close"}
    assert all((two_recordings / name).stat().st_size for name in ("report.html", "today.model"))


def test_the_python_library(two_recordings):
    pipeline, estimator = blocks(section("tutorials.md", "The Python library"), "python")
    assert " close " in run(two_recordings, sys.executable, "-c", pipeline)
    score, first_rule, *_ = run(two_recordings, sys.executable, "-c", estimator).splitlines()
    assert float(score) > 0.9
    assert first_rule.startswith("IF x1 is ")


def test_evaluating_from_python(two_recordings, cli):
    (two_recordings / "first.csv").rename(two_recordings / "session.csv")
    cli("train", two_recordings / "second.csv", "-o", two_recordings / "arm.model")
    (code,) = blocks(section("evaluation.md", "From Python"), "python")
    assert float(run(two_recordings, sys.executable, "-c", code).splitlines()[-1]) > 0.8


def test_my_arduino_and_hand(bench, ros, tmp_path):
    from emg_prosthesis.msg import Gesture, HandStatus

    swing = [6, 6]
    sensors = FramedBoard(lambda at: [round(512 + swing[c] * noise(at, c)) for c in (0, 1)])
    sensors, servos = bench.plug(sensors), bench.plug(ServoArduino())
    text = section("hardware.md", "My Arduino and hand")
    text = text.replace("/dev/ttyACM0", sensors.port).replace("/dev/ttyACM1", servos.port)
    _, doctor, endpoints, record, train, running = (shlex.split(c)[1:] for c in commands(text))
    wearer = {"rest": (6, 6), "relax": (6, 6), "close": (70, 15), "open": (15, 70)}

    def finish(words, meanwhile=lambda output: None, **options):
        process = ros.start_command(*words, cwd=tmp_path, **options)
        ros.wait_for(lambda: meanwhile(process.output) or process.popen.poll() is not None)
        assert process.popen.returncode == 0, process.output

    def follow_the_prompt(output):
        asked = re.findall("|".join(wearer), output.lower())
        swing[:] = wearer[asked[-1] if asked else "rest"]

    finish(doctor)
    (tmp_path / "typed").write_text("\n\n+++\n\nq\n")
    with (tmp_path / "typed").open() as typed:
        finish(endpoints, stdin=typed)
    finish([*record, "--repetitions=1", "--seconds=1.5", "--rest=1"], follow_the_prompt)
    finish(train)
    swing[:] = wearer["close"]
    decisions, statuses = ros.collect(Gesture, "gesture"), ros.collect(HandStatus, "hand/status")
    ros.start_command(*running, "--console-port=0", cwd=tmp_path)
    ros.wait_for(lambda: decisions and decisions[-1].gesture == "close")
    ros.wait_for(lambda: statuses and statuses[-1].connected)
    assert not statuses[-1].enabled


def test_my_own_ros_node_beside_the_demo(ros):
    (code,) = blocks(section("robots.md", "My own ROS node"), "python")
    demo = ros.start_command("demo", "--no-browser", "--console-port=0")
    node = ros.start(sys.executable, "-u", "-c", code)
    ros.wait_for(lambda: "pinch" in node.output and "pinch" in demo.output)
    assert demo.stop() == 0


def test_no_command_of_the_manual_writes_a_file_that_another_has_written():
    text = "".join(page.read_text() for page in PAGES)
    written = re.findall(
        r"""(?: -o| --report| --csv| --plot|save_model\(.*,) "?(\w[\w.-]*)""", text
    )
    assert len(written) > 20
    assert [name for name, count in Counter(written).items() if count > 1] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_parse_and_links_lead_somewhere(page):
    text = page.read_text()
    for command in commands(text):
        if found := re.search(r"(?:^|\| )emg-prosthesis ([^>&#]*)", command):
            words = shlex.split(found[1])
            assert build_parser(words[0]).parse_args(words).command == words[0]
        if command.startswith("ros2 launch emg_prosthesis"):
            assert (ROOT / "launch" / command.split()[3]).exists()
            assert set(re.findall(r"(\w+):=", command)) <= set(OPTIONS)
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).replace(" ", "-") for t in titles]


def test_every_topic_service_and_action_is_listed(ros):
    ros.start_command("run", "--console-port=0", "--nodes", ",".join(NODES))

    def names():
        found = ros.node.get_topic_names_and_types() + ros.node.get_service_names_and_types()
        ours = (name.partition("/_action")[0] for name, _ in found)
        common = (*NODES, "observer", "rosout", "parameter_events")
        is_common = re.compile(rf"/({'|'.join(common)})(/\w*(parameter|description)\w*)?").fullmatch
        return {name[1:] for name in ours if name == "/markers" or not is_common(name)}

    ros.wait_for(lambda: {"emg/connect", "hand/jog", "trainer/ignore", "markers"} <= names())
    text = (ROOT / "docs" / "interfaces.md").read_text().replace("`/", "`")
    assert [name for name in names() if f"`{name}`" not in text] == []


def test_the_tables_of_flags_and_parameters_are_those_of_the_code():
    need_module("rclpy")
    text = reference.PAGE.read_text()
    assert text.count("<!-- generated:") == 3
    assert text == reference.up_to_date(text), "run: python test/support/reference.py"
