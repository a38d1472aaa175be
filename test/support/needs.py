"""Skipping for want of something, which CI does not allow."""

import importlib.util
import os
import shutil

import pytest


def missing(reason):
    if os.environ.get("CI"):
        pytest.fail(f"CI must provide this: {reason}")
    pytest.skip(reason, allow_module_level=True)


def need_program(name, package):
    return shutil.which(name) or missing(f"{name} is not installed (Debian package {package})")


def need_module(name):
    if importlib.util.find_spec(name.partition(".")[0]) is None:
        missing(f"the Python module {name} is not installed")
    return importlib.import_module(name)


def runs():
    """To parametrize a test that EMG_PROSTHESIS_RUNS repeats."""
    return range(int(os.environ.get("EMG_PROSTHESIS_RUNS", "1")))
