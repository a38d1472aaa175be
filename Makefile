# Every target sets up what it needs in .venv. With a ROS 2 sourced, that ROS is used.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
MACHINE := $(shell uname -s -m)
DATA ?= ../shared/data
export ROS_AUTOMATIC_DISCOVERY_RANGE ?= LOCALHOST

ifneq ($(and $(ROS_DISTRO),$(AMENT_PREFIX_PATH)),)
  ROS := $(ROS_DISTRO)
  VENV_OPTIONS := --system-site-packages
  ROS_EXTRA := console
  # A sourced ROS does not look in the environment for our type support.
  export LD_LIBRARY_PATH := $(abspath $(VENV))/lib:$(LD_LIBRARY_PATH)
else
  ROS := wheels
  ROS_EXTRA := ros
endif

INSTALLED := $(VENV)/installed-with-$(ROS)
BUILD_INPUTS := pyproject.toml setup.py CMakeLists.txt $(wildcard cmake/* msg/* srv/* action/*)
PEER := .venv-libemg

.PHONY: demo test lint accuracy bench soak clean

demo: $(INSTALLED)
	$(BIN)/emg-prosthesis demo $(ARGS)

test: $(INSTALLED)-for-tests
	$(BIN)/python -m pytest --numprocesses=2 $(ARGS)

lint: $(INSTALLED)-for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

accuracy: $(INSTALLED) $(PEER)/installed
	$(BIN)/python -m benchmarks.accuracy "$(DATA)" --peer $(PEER)/bin/python $(ARGS)

bench: $(INSTALLED) $(PEER)/installed
	$(BIN)/python -m benchmarks.speed --peer $(PEER)/bin/python $(ARGS)

soak: $(INSTALLED)
	$(BIN)/python -m benchmarks.soak $(ARGS)

clean:
	rm -rf "$(VENV)" $(PEER) build *.egg-info

# Wheels and a sourced ROS must never share an environment, so a change of ROS starts afresh.
$(VENV)/made-for-$(ROS):
ifeq ($(ROS),wheels)
ifneq ($(MACHINE),Linux x86_64)
	@echo "ROS 2 comes from PyPI only for x86-64 Linux, and this is $(MACHINE)."
	@echo "Install ROS 2 Jazzy with apt, run 'source /opt/ros/jazzy/setup.bash', and then try again."
	@echo "docs/robots.md has the steps, under 'On a Raspberry Pi'."
	@exit 1
endif
endif
	$(PYTHON) -m venv --clear $(VENV_OPTIONS) $(VENV)
	touch $@

$(INSTALLED): $(VENV)/made-for-$(ROS) $(BUILD_INPUTS)
	@echo "Installing into $(VENV) and generating the messages. This takes a few minutes."
	$(BIN)/pip install --quiet --editable ".[$(ROS_EXTRA)]"
	touch $@

$(INSTALLED)-for-tests: $(VENV)/made-for-$(ROS) $(BUILD_INPUTS)
	$(BIN)/pip install --quiet --editable ".[$(ROS_EXTRA),test]"
	touch $(INSTALLED) $@

# LibEMG pins its own numpy, so it gets an environment of its own.
$(PEER)/installed:
	$(PYTHON) -m venv --clear $(PEER)
	$(PEER)/bin/pip install --quiet libemg==2.0.3
	touch $@
