"""The exported folder: the C core, a model's tables beside it, and perhaps the sketch."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis._support.spreadsheet import text_cell
from emg_prosthesis.choices import MOST_GRIPS
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.errors import EmgError
from emg_prosthesis.export import boards
from emg_prosthesis.export.c_source import Tables, literal
from emg_prosthesis.export.gate_tables import gate_sizes, start_test_table
from emg_prosthesis.export.hand_tables import hand_table, poses_of
from emg_prosthesis.export.model_tables import pattern_table, site_table
from emg_prosthesis.export.names import Names
from emg_prosthesis.export.plan_tables import plan_table
from emg_prosthesis.export.signal_tables import recipe_table, signal_sizes
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.hands.servos.servo_hand import bus_of
from emg_prosthesis.learning.anfis.rulebase import RuleBase
from emg_prosthesis.learning.compiling import NO_OVERRIDES, Overrides, compile_plan
from emg_prosthesis.learning.model import Model, without_channels
from emg_prosthesis.learning.presets import find_preset
from emg_prosthesis.running.spares import Spares

PRESETS = ("default", "two-site", "one-site")
#: With no board to limit it, a model gets at most this many spares.
_MOST_SPARES = 64
_HEADING = "// Written by emg-prosthesis export. Export again rather than change it.\n"


@dataclass(frozen=True)
class Export:
    #: These are the files' contents, by their paths within the folder.
    files: Mapping[str, bytes]
    #: These are sentences on what the board will need, and on what it will not do.
    summary: tuple[str, ...]

    def zipped(self, folder: str) -> bytes:
        """Return the files as a zip archive of one folder."""
        with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for path, content in self.files.items():
                archive.writestr(f"{folder}/{path}", content)
        return data.getvalue()


def export(
    model: Model,
    folder_name: str,
    board_name: str = "",
    hand_profile: str = "",
    overrides: Overrides = NO_OVERRIDES,
) -> Export:
    """Return the files for a folder of this name. With a board, they are an Arduino sketch too."""
    _check(model, folder_name, board_name, overrides)
    board, plan = boards.BOARDS.get(board_name, boards.ANY_BOARD), compile_plan(model, overrides)
    profile, sites = (
        bus_of("arduino").load_profile(hand_profile),
        find_preset(model.setup.preset).sites,
    )
    names, poses, tables = Names(plan), poses_of(profile, model.choices), Tables()
    sizes = _sizes(plan, names, sites) | {"SERVOS": len(profile.servos), "SPARES": 0}
    whole = plan_table(plan, names, bool(overrides.wake))
    whole["recipe"] = recipe_table(plan.recipe, bool(sites))
    if sites:
        whole["model"] = site_table(plan)
    else:
        whole["model"] = pattern_table(plan, _rules(model), tables)
        whole["start_test"] = start_test_table(plan)
        sizes |= _classifier_sizes(plan, [model]) | gate_sizes(plan)
    structures = {
        "emg_plan emg_exported_plan": tables.initialiser(whole),
        "emg_hand_plan emg_exported_hand": tables.initialiser(hand_table(profile, poses, names)),
    }
    table_bytes = 4 * tables.numbers
    boards.refuse_unless_it_fits(board, sizes, table_bytes)
    needs = boards.estimate(board, sizes, table_bytes)
    files = {"src/emg_tables.c": _tables_file(tables, structures)}
    room = min((board.flash - needs.flash) // table_bytes, _MOST_SPARES)
    if spares := dict(_spare_models(model, room)):
        files["src/emg_spares.c"], spare_bytes = _spares_file(spares, overrides)
        sizes |= _classifier_sizes(plan, [model, *spares.values()]) | {"SPARES": len(spares)}
        needs = needs._replace(flash=needs.flash + spare_bytes * bool(board_name))
    files["src/emg_sizes.h"] = _defines({f"EMG_{name}": size for name, size in sizes.items()})
    files["host/names.h"] = _names_file(names, model.channels)
    if board_name:
        rate, count = round(model.rate), len(model.channels)
        files["settings.h"] = _defines({"HAS_PLAN": 1, "CHANNELS": count, "RATE": rate})
    written = {path: text.encode() for path, text in files.items()}
    unposed = [name for name in _movements(plan) if plan.poses.get(name, name) not in poses]
    summary = _summary(board, needs, plan.tick, spares, unposed, bool(board_name))
    return Export({**dict(_copied(folder_name, bool(board_name))), **written}, summary)


def _check(model: Model, folder_name: str, board_name: str, overrides: Overrides) -> None:
    preset = model.setup.preset
    if preset not in PRESETS:
        raise EmgError(
            f"The preset {preset} cannot be exported. Train with --preset {' or '.join(PRESETS)}."
        )
    if problem := overrides.problem(model.gestures):
        raise EmgError(problem)
    if not board_name:
        return
    if board_name not in boards.BOARDS:
        raise EmgError(f"There is no board {board_name!r:.40}. Choose {', '.join(boards.BOARDS)}.")
    if not re.fullmatch(r"\w[\w.-]{0,62}", folder_name, re.ASCII):
        raise EmgError(
            "The Arduino IDE cannot open a sketch of that name. Name the folder with plain "
            "letters, digits and _, such as my_hand."
        )
    if abs(round(model.rate) / model.rate - 1) > 0.01:
        raise EmgError(
            f"The board samples at a whole number of Hz, and the model is for {model.rate:g}. "
            "Calibrate on the board itself."
        )


def _rules(model: Model) -> RuleBase:
    assert isinstance(model.recognizer, RuleBase)
    return model.recognizer


def _movements(plan: Plan) -> list[str]:
    parts = (part for gesture in plan.gestures for part in parts_of(gesture))
    triggers = {trigger.gesture for trigger in plan.triggers.triggers}
    return [part for part in dict.fromkeys(parts) if part not in {REST, *triggers}]


def _sizes(plan: Plan, names: Names, sites: int) -> dict[str, Any]:
    return signal_sizes(plan.recipe, bool(sites)) | {
        "TICK": plan.tick,
        "SITES": sites,
        "GESTURES": len(plan.gestures),
        "EFFORTS": len(plan.gestures),
        "NAMES": len(names.all),
        "MOST_PARTS": max(len(parts_of(gesture)) for gesture in plan.gestures),
        "MOST_GRIPS": MOST_GRIPS,
    }


def _classifier_sizes(plan: Plan, models: list[Model]) -> dict[str, int]:
    shapes = np.array([_rules(model).system.centres.shape for model in models])
    (rules, inputs), thresholds = shapes.max(axis=0).tolist(), models[0].thresholds
    assert thresholds is not None
    efforts = len(plan.gestures) + sum(len(rows) for _, rows in thresholds.part_weights)
    columns = len(thresholds.columns)
    return {"MOST_RULES": rules, "MOST_INPUTS": inputs, "PATTERN": columns, "EFFORTS": efforts}


def _spare_models(model: Model, room: int) -> Iterator[tuple[tuple[int, ...], Model]]:
    """Give a spare for each electrode, and then for each pair, as far as there is room for all."""
    recipe = model.recipe
    used = [index for index in range(recipe.channels) if index not in recipe.unused]
    for count in (1, 2):
        failures = list(combinations(used, count))
        if not Spares(model).can_cover(count) or (room := room - len(failures)) < 0:
            return
        for bad in failures:
            dropped = np.isin(np.arange(recipe.channels), (*bad, *recipe.unused))
            yield bad, without_channels(model, dropped)


def _spares_file(spares: Mapping[tuple[int, ...], Model], overrides: Overrides) -> tuple[str, int]:
    tables = Tables()
    models = [
        pattern_table(compile_plan(spare, overrides), _rules(spare), tables, bad)
        for bad, spare in spares.items()
    ]
    structures = {"emg_model emg_exported_spares[EMG_SPARES]": tables.initialiser(models)}
    return _tables_file(tables, structures), 4 * tables.numbers


def _tables_file(tables: Tables, structures: Mapping[str, str]) -> str:
    defined = (f"const EMG_ROM {name} = {value};\n" for name, value in structures.items())
    return "\n".join([f'{_HEADING}#include "emg.h"\n', *tables.definitions, *defined])


def _defines(values: Mapping[str, Any]) -> str:
    return _HEADING + "".join(f"#define {name} {literal(v)}\n" for name, v in values.items())


def _names_file(names: Names, channels: tuple[str, ...]) -> str:
    arrays = {
        "char *const NAMES": names.all,
        "bool NEEDS_APOSTROPHE": [text_cell(name) != name for name in names.all],
        "char *const CHANNEL_NAMES": channels,
    }
    rows = {name: ",\n  ".join(map(literal, values)) for name, values in arrays.items()}
    return _HEADING + "".join(f"static const {name}[] = {{\n  {v}}};\n" for name, v in rows.items())


def _copied(folder_name: str, with_sketch: bool) -> Iterator[tuple[str, bytes]]:
    firmware = share_dir() / "firmware"
    for file in sorted((firmware / "core").iterdir()):
        yield f"src/{file.name}", file.read_bytes()
    yield "Makefile", (firmware / "host" / "Makefile").read_bytes()
    yield "host/predict.c", (firmware / "host" / "predict.c").read_bytes()
    for file in sorted((firmware / "one_board").glob("*.*")) if with_sketch else ():
        yield f"{folder_name}.ino" if file.suffix == ".ino" else file.name, file.read_bytes()


def _summary(
    board: boards.Board,
    needs: boards.Needs,
    tick: float,
    spares: Mapping[tuple[int, ...], Model],
    unposed: list[str],
    is_sketch: bool,
) -> tuple[str, ...]:
    lines = [
        f"On the {board.title} it needs about {needs.flash / 1000:.0f} kB of flash, "
        f"{needs.ram / 1000:.1f} kB of RAM and {1000 * tick * needs.load:.1f} ms in every "
        f"{1000 * tick:.0f}."
    ]
    if not spares:
        lines.append("Any bad electrode holds the hand.")
    else:
        many = "one bad electrode" if max(map(len, spares)) == 1 else "two bad electrodes"
        cost = "" if is_sketch else ", and take as much flash again for each if they are used"
        lines.append(f"{len(spares)} spare models carry on with {many}{cost}.")
    if unposed:
        lines.append(f"The hand has no pose for {', '.join(unposed)}, and holds still for it.")
    return tuple(lines)
