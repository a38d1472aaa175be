"""emg-prosthesis export: a model as C99, for a hand that runs on one board."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from emg_prosthesis.errors import EmgError
from emg_prosthesis.export.boards import BOARDS

if TYPE_CHECKING:
    from emg_prosthesis.learning.model import Model


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", help="a model file, or a wearer's profile by name"
    )
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="DIR", help="the folder to write"
    )
    parser.add_argument("--board", choices=BOARDS, help="make DIR an Arduino sketch for this board")
    parser.add_argument(
        "--hand-profile",
        default="",
        metavar="FILE",
        help="the servos' pins and ends; default: the saved set-up's, or else inmoov",
    )
    parser.add_argument(
        "--sensitivity", type=float, metavar="LEVEL", help="0 to 1; default: the model's"
    )
    parser.add_argument(
        "--wake", default="", metavar="GESTURE", help="start in standby, as for predict"
    )
    parser.add_argument("--force", action="store_true", help="write into a folder that has files")


def run(arguments: argparse.Namespace) -> None:
    from emg_prosthesis.bringup.saved_setup import SavedSetup
    from emg_prosthesis.cli.export.writing import check_folder, write_folder
    from emg_prosthesis.export.folder import export
    from emg_prosthesis.learning.compiling import Overrides

    folder, board = arguments.output, arguments.board or ""
    check_folder(folder, arguments.force)
    hand = arguments.hand_profile or SavedSetup().arduino_profile()
    overrides = Overrides(arguments.sensitivity, wake=arguments.wake)
    made = export(_model(arguments.model), folder.resolve().name, board, hand, overrides)
    write_folder(folder, made.files)
    opening = f" Open {folder.resolve().name}.ino in the Arduino IDE." if board else ""
    print(f"Wrote {folder}, for the hand {hand or 'inmoov'}.{opening}", *made.summary, sep="\n")


def _model(name: str) -> "Model":
    from emg_prosthesis.learning.model_file import load_model
    from emg_prosthesis.learning.online.profiles import Profiles

    if (Path(name) / "model.emg").is_file():
        name = str(Path(name) / "model.emg")
    if Path(name).exists() or name not in Profiles().names():
        return load_model(name)
    if (model := Profiles().load(name)) is None:
        raise EmgError(f"The profile {name} has no model yet. Calibrate first.")
    return model
