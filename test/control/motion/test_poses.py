import numpy as np
import pytest

from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import BUILT_IN

MORE = "pronation supination tripod key spherical cylindrical hook palmar point thumb_up"


def test_every_gesture_but_rest_has_a_pose_for_the_wrist_or_for_the_fingers():
    poses = load_poses()
    assert set(poses) == {*BUILT_IN, *MORE.split()} - {"rest"}
    for pose in poses.values():
        assert np.isnan(pose[:2]).all() != np.isnan(pose[2:]).all()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_file_adds_and_replaces_poses(tmp_path, encoding):
    path = tmp_path / "poses.yaml"
    path.write_text("Wave Hello: {wrist_flexion: -1}\r\npinch: {}\r\n", encoding)
    poses = load_poses(path)
    np.testing.assert_array_equal(poses["wave_hello"], [np.nan, -1.0] + [np.nan] * 16)
    assert np.isnan(poses["pinch"]).all()
    assert "close" in poses


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: {index_mpc: 1}", "Did you mean index_mcp"),
        ("a: {index_mcp: 90}", "radians, 0 to 1.57"),
        ("a: {index_mcp: .nan}", "radians"),
        ("a: {index_mcp: true}", "radians"),
        ("a: [1, 2]", "joint: radians"),
        ("Rest: {index_mcp: 1}", "rest always holds"),
        ("a b: {}\na_b: {}", "two poses"),
        ("a: {", "not valid YAML"),
    ],
)
def test_a_bad_file_is_refused_with_the_fix(tmp_path, text, words):
    (tmp_path / "poses.yaml").write_text(text)
    with pytest.raises(EmgError, match=words):
        load_poses(tmp_path / "poses.yaml")
