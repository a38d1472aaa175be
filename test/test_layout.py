"""Every folder stays short enough to take in at a glance. `make lint` checks the imports."""

import ast
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from emg_prosthesis.bringup.graph import NODES
from support.needs import need_module

SOURCE = Path(__file__).parents[1] / "emg_prosthesis"
FOLDERS = sorted({file.parent for file in SOURCE.rglob("*.py")})


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_folder_is_small_and_says_what_belongs_in_it(folder):
    assert len(list(folder.glob("*.py"))) <= (6 if folder == SOURCE else 16)
    assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text()))


def test_no_two_classes_share_a_name():
    modules = (ast.parse(file.read_text()) for file in SOURCE.rglob("*.py"))
    names = Counter(e.name for module in modules for e in module.body if type(e) is ast.ClassDef)
    assert [name for name, count in names.items() if count > 1] == []


def test_the_nodes_start_without_the_heavy_libraries():
    need_module("rclpy")
    nodes = "".join(f"import emg_prosthesis.nodes.{name}; " for name in NODES)
    code = f"{nodes}import sys; print(sorted({{'scipy', 'sklearn', 'pywt'}} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
