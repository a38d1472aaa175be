import os
from importlib import metadata

from emg_prosthesis._support import process
from support.needs import need_module


def test_the_version_of_rclpy_chooses_the_name_of_the_profile_variable(monkeypatch):
    need_module("rclpy")
    version = int(metadata.version("rclpy").partition(".")[0])
    for first_with_new_name, start in ((version, "FASTDDS"), (version + 1, "FASTRTPS")):
        monkeypatch.setattr(os, "environ", {})
        monkeypatch.setattr(process, "_KILTED_RCLPY", first_with_new_name)
        process.avoid_shared_memory()
        assert list(os.environ) == [f"{start}_DEFAULT_PROFILES_FILE"]
