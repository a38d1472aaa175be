import argparse
import dataclasses
import importlib
from pathlib import Path

import pytest

from emg_prosthesis.bringup.graph import NODES, plan_graph
from emg_prosthesis.bringup.options import OPTIONS, as_flags, parse_options, receivers
from emg_prosthesis.cli import run
from emg_prosthesis.errors import EmgError
from support.needs import need_module


def parameters(**given):
    return {node.name: node.parameters for node in plan_graph(given).nodes}


def test_by_default_all_but_the_markers_start_with_nothing_set_and_the_driver_last():
    plan = parameters(source="", rate=None)
    assert plan == {name: {} for name in NODES if name != "markers"}
    assert list(plan)[-1] == "emg_driver"


def test_each_option_reaches_its_nodes_under_their_names():
    plan = parameters(
        source="bitalino", port="a", hand="arduino", hand_port="b", mains="60", console_port="80",
        profile="1", hand_profile="inmoov", enable="False", model="m",
    )  # fmt: skip
    assert plan["emg_driver"] == {"source": "bitalino", "port": "a", "mains": 60.0}
    assert plan["trainer"] == {"mains": 60.0, "profile": "1", "model": "m"}
    assert plan["console"] == {"port": 80}
    hand = {"hand": "arduino", "port": "b", "profile": "inmoov", "enable": False}
    assert plan["hand_interface"] == hand


def test_options_choose_the_nodes():
    assert "markers" in parameters(rviz="true")
    assert "console" not in parameters(console="false")
    assert "hand_interface" not in parameters(hand="none")
    assert list(parameters(nodes="emg_driver, trainer")) == ["trainer", "emg_driver"]


def test_a_file_means_replay_and_a_parameter_file_may_name_a_ports_source(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "p.yaml").write_text("/**: {ros__parameters: {source: serial}}")
    file = str(tmp_path / "a.csv")
    assert parameters(file="~/a.csv")["emg_driver"] == {"file": file, "source": "replay"}
    assert parameters(port="p", params_file="~/p.yaml")["emg_driver"] == {"port": "p"}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"modle": "m"}, "Did you mean model"),
        ({"rate": "fast"}, "rate must be a number"),
        ({"rate": "nan"}, "rate must be a number"),
        ({"vote": "1.5"}, "whole number"),
        ({"loop": "maybe"}, "true or false"),
        ({"nodes": "driver"}, "Did you mean emg_driver"),
        ({"nodes": "console", "console": False}, "No node is left"),
        ({"namespace": "my hand"}, "cannot be a namespace"),
        ({"port": "p"}, "no source"),
        ({"hand_port": "p"}, "no hand"),
        ({"params_file": "absent.yaml"}, "Cannot read the parameter file"),
    ],
)
def test_a_bad_option_is_refused_with_the_fix(given, words):
    with pytest.raises(EmgError, match=words):
        plan_graph(given)


@pytest.mark.parametrize("switches", [True, False])
def test_a_composed_launch_hands_every_option_to_run_unchanged(switches):
    samples = {bool: switches, int: 3, float: 0.25}
    given = {n: samples.get(o.kind, "-a b=c") for n, o in OPTIONS.items() if not o.launch_only}
    parser = argparse.ArgumentParser()
    run.add_arguments(parser)
    parsed = vars(parser.parse_args(as_flags(parse_options(given))))
    del parsed["duration"]
    assert {"console": True, **parse_options(parsed)} == given


@pytest.mark.parametrize("node", NODES)
def test_options_and_parameters_agree(node):
    """A node takes what it is sent, and is sent each option that it has a parameter for."""
    need_module("rclpy")
    module = vars(importlib.import_module(f"emg_prosthesis.nodes.{node}"))
    (settings,) = (value for name, value in module.items() if name.endswith("Settings"))
    kinds = {field.name: type(field.default) for field in dataclasses.fields(settings)}
    sent = {
        own: OPTIONS[name].kind for name in OPTIONS for to, own in receivers(name) if to == node
    }
    assert set(kinds) & set(OPTIONS) <= set(sent)
    for name, kind in sent.items():
        assert kinds[name] is (str if kind is Path else kind)


def test_the_docs_list_every_option():
    text = (Path(__file__).parents[2] / "docs" / "interfaces.md").read_text()
    assert [name for name in OPTIONS if f"`{name}`" not in text] == []


@pytest.mark.parametrize(
    ("given", "ring"),
    [({}, True), ({"ring": False}, False), ({"channels": "1,2"}, None), ({"source": "lsl"}, None)],
)
def test_a_whole_band_is_a_ring(given, ring):
    (trainer,) = plan_graph({"source": "myo", "nodes": "trainer", **given}).nodes
    assert trainer.parameters.get("ring") == ring
