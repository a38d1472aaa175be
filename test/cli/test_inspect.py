import json

import numpy as np
import pytest

from support.needs import need_module
from support.tables import noise, table

X = noise(50_000) + np.linspace([0, 32768], [100, 32768], 50_000).round()


@pytest.fixture
def file(tmp_path):
    labels = ["rest"] * 30_000 + [r"$\open$"] * 20_000
    (tmp_path / "a.csv").write_text(table(*X.T, labels, header="a,b,gesture") + "torn\n")
    return tmp_path / "a.csv"


def test_json_is_all_that_goes_to_stdout(cli, file):
    code, out, err = cli("inspect", file, "--rate", 1000, "--json")
    assert code == 0
    assert json.loads(out) == {
        "rate": 1000,
        "channels": ["a", "b"],
        "samples": 50_000,
        "gestures": ["rest", r"$\open$"],
        "mean": pytest.approx(X.mean(axis=0)),
        "std": pytest.approx(X.std(axis=0)),
        "gaps": 0,
        "synthetic": False,
    }
    assert "line 50002" in err


def test_text(cli, file):
    lines = cli("inspect", file, "--rate", 1000)[1].splitlines()
    assert lines[0] == "2 channels at 1000 Hz, 50000 samples (50.0 s)"
    assert ["rest", "1", "30.0"] in map(str.split, lines)


def test_an_unknown_rate_is_asked_for(cli, file):
    code, out, err = cli("inspect", file)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "--rate" in err


def test_plot(cli, file):
    need_module("matplotlib")
    command = ["inspect", file, "--rate", 1000, "--plot", file.with_suffix(".svg")]
    assert cli(*command)[0] == 0
    assert r"$\open$" in file.with_suffix(".svg").read_text()
    assert "--force" in cli(*command)[2]
