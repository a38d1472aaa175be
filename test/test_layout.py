"""Imports run one way, and only the nodes know of ROS."""

import re
from pathlib import Path

SOURCE = Path(__file__).parents[1] / "emg_prosthesis"
ORDER = "signal recordings sources learning control hands evaluation console nodes cli"
ROS = r"^\s*(from|import) (rclpy|\w+_(msgs|srvs)|emg_prosthesis\.(msg|srv|action))\b"


def test_a_package_imports_only_from_those_before_it():
    packages = ORDER.split()
    for place, package in enumerate(packages):
        for file in (SOURCE / package).rglob("*.py"):
            imported = set(re.findall(r"(?:from|import) emg_prosthesis\.(\w+)", file.read_text()))
            assert not imported & set(packages[place + 1 :]), file


def test_only_the_nodes_import_ros():
    users = [file for file in SOURCE.rglob("*.py") if re.search(ROS, file.read_text(), re.M)]
    assert {file.parent.name for file in users} == {"nodes"}
