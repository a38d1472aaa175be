"""Lets pip run the CMake project that colcon runs, to generate the messages."""

from __future__ import annotations

import importlib.util
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, find_packages, setup

# isort: split
from distutils.command.install_data import install_data  # setuptools provides distutils

NAME = "emg_prosthesis"
SOURCE = Path(__file__).resolve().parent
SHARED_FOLDERS = ("config", "examples", "firmware", "launch", "msg", "urdf")
ROS_SOURCED = bool(os.environ.get("ROS_DISTRO") and os.environ.get("AMENT_PREFIX_PATH"))
IS_X86_LINUX = (sys.platform, platform.machine()) == ("linux", "x86_64")
WHEELS_EXIST = IS_X86_LINUX and sys.version_info < (3, 15)
WHEEL_DISTRO = os.environ.get("EMG_PROSTHESIS_ROS_WHEELS", "jazzy")
# The wheels under-declare their dependencies, hence the length.
GENERATOR_WHEELS = """
    action-msgs ament-cmake ament-cmake-gmock ament-cmake-gtest ament-cmake-include-directories
    ament-cmake-pytest ament-cmake-ros ament-index-python ament-package fastcdr rmw
    rosidl-core-generators rosidl-default-generators rpyutils std-msgs
"""
if WHEEL_DISTRO == "jazzy":
    GENERATOR_WHEELS += "fastrtps fastrtps-cmake-module python-cmake-module"
else:
    GENERATOR_WHEELS += "ament-cmake-ros-core fastdds"


def build_requirements() -> list[str]:
    if ROS_SOURCED:
        return ["catkin_pkg", "empy<4", "lark", "numpy", "pyyaml"]
    if WHEELS_EXIST:
        wheels = [f"ros-{WHEEL_DISTRO}-{name}" for name in GENERATOR_WHEELS.split()]
        return ["catkin_pkg", "cmake<4", "numpy", *wheels]
    return []


def ros_environment() -> dict[str, str]:
    """The environment in which CMake finds ROS: the sourced one, or the wheels."""
    environment = dict(os.environ)
    if ROS_SOURCED:
        # pip's isolation replaces PYTHONPATH, which a sourced ROS relies on.
        prefixes = [Path(path) for path in environment["AMENT_PREFIX_PATH"].split(os.pathsep)]
        modules = [path for prefix in prefixes for path in prefix.glob("lib/python3*/*-packages")]
        python_path = [environment.get("PYTHONPATH", ""), *map(str, modules)]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, python_path))
    else:
        spec = importlib.util.find_spec("ament_package")
        if spec is None or spec.origin is None:
            raise SystemExit("The message generators are missing. Build with pip's isolation on.")
        environment["AMENT_PREFIX_PATH"] = str(Path(spec.origin).parents[4])
    return {**environment, "CMAKE_PREFIX_PATH": environment["AMENT_PREFIX_PATH"]}


def run_cmake(build: Path, stage: Path) -> None:
    options = {
        "BUILD_TESTING": "OFF",
        "CMAKE_INSTALL_PREFIX": stage,
        "CMAKE_C_FLAGS": "-O1",
        "EXECUTABLE_INTERPRETER": "/usr/bin/env python3",
        "PYTHON_INSTALL_DIR": "python",
        "Python3_EXECUTABLE": sys.executable,
    }
    environment = ros_environment()
    for arguments in (
        ["-S", SOURCE, "-B", build, *(f"-D{key}={value}" for key, value in options.items())],
        ["--build", build, "--parallel", os.cpu_count() or 1],
        ["--install", build],
    ):
        subprocess.run(["cmake", *map(str, arguments)], env=environment, check=True)


class InstallRosFiles(install_data):
    """Adds what CMake builds. Type support is opened by bare name, so it goes in <prefix>/lib."""

    def run(self) -> None:
        super().run()
        prefix = Path(self.install_dir)
        if not (ROS_SOURCED or WHEELS_EXIST):
            for folder in SHARED_FOLDERS:
                shutil.copytree(SOURCE / folder, prefix / "share" / NAME / folder)
            return
        package = Path(self.get_finalized_command("install").install_platlib) / NAME
        with tempfile.TemporaryDirectory() as scratch:
            stage = Path(scratch, "stage")
            run_cmake(Path(scratch, "build"), stage)
            no_caches = shutil.ignore_patterns("__pycache__")
            for folder in ("include", "lib", "share"):
                shutil.copytree(stage / folder, prefix / folder, dirs_exist_ok=True)
            generated = stage / "python" / NAME
            for folder in ("action", "msg", "srv"):
                shutil.copytree(generated / folder, package / folder, ignore=no_caches)
            for library in generated.glob("*.so"):
                shutil.copy(library, package)


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True

    def has_data(self) -> bool:
        """An editable install asks this before it runs install_data."""
        return True


setup(
    packages=find_packages(include=[f"{NAME}*"]),
    package_dir={"": "."},
    data_files=[(f"share/{NAME}", ["package.xml"])],
    setup_requires=build_requirements(),
    cmdclass={"install_data": InstallRosFiles},
    distclass=NativeDistribution,
)
