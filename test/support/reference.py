"""Writes the generated tables of docs/interfaces.md. Run: python test/support/reference.py"""

import argparse
import dataclasses
import importlib
import re
from pathlib import Path

from emg_prosthesis.bringup.graph import NODES
from emg_prosthesis.bringup.options import OPTIONS, receivers
from emg_prosthesis.cli.main import COMMANDS

PAGE = Path(__file__).parents[2] / "docs" / "interfaces.md"


def parameters():
    arguments = {place: name for name in OPTIONS for place in receivers(name)}
    yield "Node", "Parameter", "Meaning"
    for node in sorted(NODES):
        module = vars(importlib.import_module(f"emg_prosthesis.nodes.{node}"))
        (settings,) = (value for name, value in module.items() if name.endswith("Settings"))
        for number, field in enumerate(dataclasses.fields(settings)):
            name, argument = f"`{field.name}`", arguments.get((node, field.name))
            if argument != field.name:
                name += f" (`{argument}`)" if argument else "†"
            default = f" Default: {field.default}." if field.default else ""
            yield "" if number else f"`{node}`", name, field.metadata["description"] + default


def graph_arguments():
    yield "Argument", "Meaning"
    for name, option in OPTIONS.items():
        if not option.to:
            notes = " (on by default)" * option.on + " (launch only)" * option.launch_only
            yield f"`{name}`", option.description + notes


def flags():
    of = {name: _flags_of(name) for name in COMMANDS}
    reading = [flag for flag in of["convert"] if flag in of["predict"]]
    shared = {"the reading flags": reading, "the arguments above": of["run"][:-1]}
    yield "Command", "Flags"
    for name, own in of.items():
        groups = [title for title, group in shared.items() if set(group) <= set(own)]
        rest = [flag for flag in own if not any(flag in shared[title] for title in groups)]
        yield f"`{name}`", ", ".join([*(f"`{flag}`" for flag in rest), *groups])
    yield "The reading flags", ", ".join(f"`{flag}`" for flag in reading)


def _flags_of(command):
    parser = argparse.ArgumentParser(add_help=False)
    importlib.import_module(f"emg_prosthesis.cli.{command}").add_arguments(parser)
    names = ([each for each in action.option_strings if "--" in each] for action in parser._actions)
    return [long[0] for long in names if long]


def up_to_date(text):
    """Return the page with the table after each <!-- generated:NAME --> written afresh."""

    def table(found):
        head, *rows = globals()[found[1]]()
        lines = [f"| {' | '.join(row)} |".replace("|  |", "| |") for row in (head, *rows)]
        lines.insert(1, "|---" * len(head) + "|")
        return f"<!-- generated:{found[1]} -->\n\n" + "\n".join(lines) + "\n"

    return re.sub(r"<!-- generated:(\w+) -->\n\n(?:\|.*\n)+", table, text)


if __name__ == "__main__":
    PAGE.write_text(up_to_date(PAGE.read_text()))
