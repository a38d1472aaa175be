# Every target sets up what it needs in .venv. With a ROS 2 sourced, that ROS is used.
VENV ?= .venv
BIN := $(VENV)/bin
MACHINE := $(shell uname -s -m)
DATA ?= ../shared/data
export ROS_AUTOMATIC_DISCOVERY_RANGE ?= LOCALHOST

first_that_runs = $(firstword $(foreach name,$(1),$(shell $(name) -c '' 2>/dev/null && echo $(name))))

ifneq ($(and $(ROS_DISTRO),$(AMENT_PREFIX_PATH)),)
  ROS := $(ROS_DISTRO)
  VENV_OPTIONS := --system-site-packages
  ROS_EXTRA := console
  # Its modules were built for one Python, which need not be the first on the PATH.
  ROS_MODULES := $(wildcard $(addsuffix /lib/python3.*,$(subst :, ,$(AMENT_PREFIX_PATH))))
  PYTHON ?= $(or $(notdir $(lastword $(ROS_MODULES))),python3)
  # A sourced ROS does not look in the environment for our type support.
  export LD_LIBRARY_PATH := $(abspath $(VENV))/lib:$(LD_LIBRARY_PATH)
else
  ROS := wheels
  ROS_EXTRA := ros
  # ROS 2 has no wheels for Python 3.15 yet.
  PYTHON ?= $(call first_that_runs,python3.14 python3.13 python3.12)
endif

INSTALLED := $(VENV)/installed-with-$(ROS)
BUILD_INPUTS := pyproject.toml setup.py CMakeLists.txt $(wildcard cmake/* msg/* srv/* action/*)
PEER := .venv-libemg
PEER_PYTHON ?= $(call first_that_runs,python3.12 python3.11 python3.10)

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
	@test -n "$(PYTHON)" || { \
	  echo "ROS 2 comes from PyPI only for Python 3.12 to 3.14, and none of these is on the PATH."; \
	  echo "Install Python 3.14, or say where it is: make $(MAKECMDGOALS) PYTHON=/path/to/python3.14"; \
	  exit 1; }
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

# LibEMG needs an older Python and numpy, so it gets an environment of its own.
$(PEER)/installed:
	@test -n "$(PEER_PYTHON)" || { \
	  echo "LibEMG needs Python 3.10 to 3.12, and none of these is on the PATH."; \
	  echo "Install one, or say where it is: make $(MAKECMDGOALS) PEER_PYTHON=/path/to/python3.12"; \
	  exit 1; }
	$(PEER_PYTHON) -m venv --clear $(PEER)
	$(PEER)/bin/pip install --quiet libemg==2.0.3
	touch $@
