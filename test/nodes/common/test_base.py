from dataclasses import dataclass

import pytest

from emg_prosthesis._support.settings import setting
from emg_prosthesis.errors import EmgError
from support.needs import need_module

need_module("rclpy")

from rclpy.parameter import Parameter

from emg_prosthesis.nodes.common.base import ProsthesisNode


@dataclass(frozen=True)
class Settings:
    port: str = setting("a", "Fixed.")
    level: float = setting(0.5, "Live.", 0, 1, live=True)
    count: int = setting(1, "Live.", 1, 9, live=True)


@pytest.fixture
def tuned(ros):
    node, applied = ProsthesisNode("tuned", context=ros.context), []

    def apply(settings):
        if settings.count == 7:
            raise EmgError("Not seven.")
        applied.append(settings)

    node.read_settings(Settings, apply)
    yield node, applied
    node.destroy_node()


def test_live_settings_add_up_and_take_a_whole_number_for_a_float(tuned):
    node, applied = tuned
    results = node.set_parameters([Parameter("level", value=1), Parameter("count", value=3)])
    assert all(result.successful for result in results)
    assert applied == [Settings(level=1.0), Settings(level=1.0, count=3)]
    assert node.get_parameter("count").value == 3


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("port", "b", "read-only"),
        ("level", 2, "between 0 and 1"),
        ("level", float("nan"), ""),
        ("level", "high", "must be a number"),
        ("level", None, "must be a number"),
        ("count", 7, "Not seven"),
    ],
)
def test_a_refused_value_changes_nothing(tuned, name, value, words):
    node, applied = tuned
    (result,) = node.set_parameters([Parameter(name, value=value)])
    assert not result.successful
    assert words in result.reason
    assert applied == []
    assert node.get_parameter(name).value == getattr(Settings(), name)
