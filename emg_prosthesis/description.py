"""The hand's URDF."""

import math
import re

from emg_prosthesis._support.optional import require
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.errors import EmgError

__all__ = ["hand_urdf"]


def hand_urdf(side: str = "right", prefix: str = "", **arguments: str) -> str:
    """urdf/hand.urdf.xacro, expanded. `arguments` are its further xacro arguments."""
    if side not in ("right", "left"):
        raise EmgError(f"The side cannot be {side!r}. Choose right or left.")
    if not re.fullmatch(r"([A-Za-z]\w*)?", prefix, re.ASCII):
        raise EmgError(
            f"{prefix!r} cannot be a prefix. "
            "Use letters, digits and underscores, and start with a letter."
        )
    xacro = require("xacro", "console", "The hand's description")
    path = share_dir() / "urdf" / "hand.urdf.xacro"
    mappings = {"side": side, "prefix": prefix, **arguments}
    return xacro.process_file(str(path), mappings=mappings).toprettyxml(indent="  ")


def level_mount(side: str, radius: float, height: float) -> dict[str, str]:
    """The xacro arguments that put the open palm, thumb up, at a cylinder around the z axis."""
    mirror = -1 if side == "left" else 1
    turn = mirror * math.pi / 2
    return {"xyz": f"-0.176 {-mirror * (radius + 0.017)} {height}", "rpy": f"{turn} 0 {turn}"}
