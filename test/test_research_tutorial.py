"""docs/research.md runs as it is written, from the public set to the moving hand."""

import csv
import re
import shlex
from pathlib import Path

from support.needs import need_module

PAGE = (Path(__file__).parents[1] / "docs" / "research.md").read_text()


def test_the_researchers_tutorial(cli, data, ros, tmp_path, monkeypatch, capsys):
    need_module("skops")
    from sensor_msgs.msg import JointState

    from emg_prosthesis.msg import Gesture

    monkeypatch.chdir(tmp_path)
    Path("CIILData").symlink_to(data("ciil"))
    convert, *others, run = map(shlex.split, re.findall("^emg-prosthesis (.*)", PAGE, re.MULTILINE))
    assert cli(*convert)[0] == 0
    exec(re.search("```python\n(.*?)```", PAGE, re.DOTALL)[1], {})
    assert float(capsys.readouterr().out.split()[-1]) > 0.8
    for command in others:
        assert cli(*command)[0] == 0, command
    rows = csv.DictReader(Path("folds.csv").read_text().splitlines())
    pooled = {
        row["system"]: float(row["balanced_accuracy"]) for row in rows if row["fold"] == "all"
    }
    assert list(pooled) == ["mine.model", "near.model", "default"]
    assert min(pooled.values()) > 0.8
    decisions, states = ros.collect(Gesture, "gesture"), ros.collect(JointState, "joint_states")
    ros.start_command(*run, "--no-console", cwd=tmp_path)
    ros.wait_for(lambda: any(each.action == "close" for each in decisions))
    ros.wait_for(lambda: states and max(states[-1].position) > 0.3)
