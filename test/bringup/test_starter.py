import pytest

from emg_prosthesis._support.optional import install_advice
from emg_prosthesis.bringup.starter import INCLUDE, LAUNCH, SERVICE, reworded


@pytest.mark.parametrize(
    ("starter", "text", "wanted"),
    [
        (LAUNCH, "Give one with --model.", "Give one with model:=."),
        (
            INCLUDE,
            "Use --hand-port, or --no-console.",
            "Use emg_hand_port:=, or emg_console:=false.",
        ),
        (LAUNCH, "Add --force.", "Add --force."),
        (LAUNCH, "Run emg-prosthesis train a.csv --rate 200.", None),
        (SERVICE, "Give one with --model.", None),
    ],
)
def test_advice_names_an_option_as_its_reader_writes_it(starter, text, wanted):
    assert reworded(text, starter) == (wanted or text)


def test_a_ros_from_apt_is_not_advised_to_use_pip(monkeypatch):
    monkeypatch.setenv("ROS_DISTRO", "jazzy")
    monkeypatch.setattr("sys.base_prefix", "/usr")
    monkeypatch.setattr("sys.prefix", "/usr")
    assert "rosdep" in install_advice("aiohttp", "console")
    assert "apt install python3-matplotlib" in install_advice("matplotlib.figure", "plot")
    monkeypatch.setattr("sys.prefix", "/venv")
    assert 'pip install ".[plot]"' in install_advice("matplotlib.figure", "plot")
