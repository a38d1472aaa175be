"""What stands around a simulated hand, and where. MuJoCo and Gazebo show the same scenes."""

import dataclasses
import math
from dataclasses import dataclass
from pathlib import Path

from emg_prosthesis._support.loading import read_yaml
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis._support.settings import setting, suggestion, updated
from emg_prosthesis.description import level_mount
from emg_prosthesis.errors import EmgError

#: The object's centre is this far above the origin, in metres.
HEIGHT = 0.27
CYLINDER_LENGTH = 0.14
#: Where a right forearm is, from the block. It slopes down and is turned, so that thumb and finger
#: meet opposite faces squarely.
_BEHIND, _RIGHT, _ABOVE, _SLOPE, _TURN = 0.122, 0.097, 0.155, 0.45, 0.42


@dataclass(frozen=True)
class Prop:
    """An upright cylinder or a cube, on a square stand."""

    shape: str
    width: float
    height: float
    stand_width: float

    @property
    def stand_height(self) -> float:
        return HEIGHT - self.height / 2


@dataclass(frozen=True)
class Scene:
    side: str = setting("right", "Which hand.", choices=("right", "left"))
    window: bool = setting(False, "Show the scene in the simulator's own window.")
    radius: float = setting(0.0, "The cylinder's radius in metres. 0 means none.", 0, 0.04)
    block: float = setting(0.0, "The block's edge in metres. 0 means none.", 0, 0.04)
    mass: float = setting(0.25, "The cylinder's or the block's mass in kilograms.", 0.01, 20)

    def __post_init__(self) -> None:
        if self.radius and self.block:
            raise EmgError("There is room for a cylinder or a block. Set radius or block to 0.")

    @property
    def prop(self) -> Prop | None:
        if self.block:
            return Prop("box", self.block, self.block, 0.6 * self.block)
        return Prop("cylinder", 2 * self.radius, CYLINDER_LENGTH, 0.08) if self.radius else None

    @property
    def mount(self) -> dict[str, str]:
        """The xacro arguments that put the open hand at the object."""
        if not self.block:
            return level_mount(self.side, self.radius, HEIGHT)
        mirror = -1 if self.side == "left" else 1
        return {
            "xyz": f"{-_BEHIND} {-mirror * _RIGHT} {HEIGHT + _ABOVE}",
            "rpy": f"0 {math.pi / 2 + _SLOPE} {mirror * _TURN}",
        }


def load_scene(profile: str, side: str = "", window: bool = False) -> Scene:
    """`profile` is a YAML file, a name in config/scenes, or empty for the hand alone.

    A `side` overrides the file's, and `window` holds where the file is silent.
    """
    scene = Scene(window=window)
    if profile:
        shipped = {path.stem: path for path in (share_dir() / "config" / "scenes").glob("*.yaml")}
        path = shipped.get(profile) or Path(profile).expanduser()
        values, keys = read_yaml(path, "scene"), [f.name for f in dataclasses.fields(Scene)]
        try:
            for key in values.keys() - set(keys):
                raise EmgError(f"there is no key {key!r}. {suggestion(str(key), keys)}")
            scene = updated(scene, values)
        except EmgError as error:
            raise EmgError(f"{path}: {error}") from error
    return dataclasses.replace(scene, side=side or scene.side)
