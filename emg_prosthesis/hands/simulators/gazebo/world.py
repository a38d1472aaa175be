"""Worlds with the hand in them. A hand that is spawned later would vanish at a reset."""

import re
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.description import hand_urdf
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.simulators.scene import HEIGHT, Prop, Scene

WORLD_NAME = "grasp"
_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)


def grasp_world() -> Path:
    return share_dir() / "config" / "gazebo" / "grasp.sdf"


def write_scene(scene: Scene, folder: Path, prefix: str = "") -> Path:
    """The world of config/gazebo/grasp.sdf, with this scene's object and hand."""
    root = _read(grasp_world())
    world = _at(root, "world")
    stand, thing = (_at(world, f"model[@name='{name}']") for name in ("stand", "object"))
    if scene.prop:
        _shape_stand(stand, scene.prop)
        _shape_object(thing, scene.prop, scene.mass)
    else:
        world.remove(stand)
        world.remove(thing)
    if scene.side == "left":
        camera = _at(world, "gui/plugin/camera_pose")
        pose = zip(str(camera.text).split(), (1, -1, 1, 1, 1, -1), strict=True)
        camera.text = " ".join(str(float(value) * sign) for value, sign in pose)
    return _write_with_hand(root, scene, folder, prefix)


def write_own_world(path: Path, scene: Scene, folder: Path, prefix: str = "") -> Path:
    """A copy of the user's world, with the hand where `scene` has it."""
    return _write_with_hand(_read(path), scene, folder, prefix)


def _write_with_hand(root: Element, scene: Scene, folder: Path, prefix: str) -> Path:
    hand, path = folder / "hand.urdf", folder / "world.sdf"
    hand.write_text(hand_urdf(scene.side, prefix, control="gazebo", **scene.mount), "utf-8")
    include = ElementTree.SubElement(_at(root, "world"), "include")
    ElementTree.SubElement(include, "uri").text = str(hand)
    ElementTree.SubElement(include, "name").text = "hand"
    ElementTree.ElementTree(root).write(path, "utf-8")
    return path


def _read(path: Path) -> Element:
    """As leniently as Gazebo, whose worlds have undeclared prefixes and `--` in comments."""
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(_COMMENT.sub(lambda c: b"\n" * c[0].count(b"\n"), path.read_bytes()), True)
        root = builder.close()
    except (OSError, expat.ExpatError) as error:
        raise EmgError(f"The world {path} cannot be read: {error}. Give an SDF file.") from error
    if root.find("world") is None:
        raise EmgError(f"{path} has no <world>. Give an SDF world, and not a single model.")
    return root


def _shape_stand(stand: Element, prop: Prop) -> None:
    _at(stand, "pose").text = f"0 0 {prop.stand_height / 2} 0 0 0"
    for size in stand.iter("size"):
        size.text = f"{prop.stand_width} {prop.stand_width} {prop.stand_height}"


def _shape_object(thing: Element, prop: Prop, mass: float) -> None:
    width, height = prop.width, prop.height
    if prop.shape == "box":
        shape = f"<box><size>{width} {width} {height}</size></box>"
        spread = width**2 / 12
    else:
        shape = f"<cylinder><radius>{width / 2}</radius><length>{height}</length></cylinder>"
        spread = width**2 / 16
    for geometry in thing.iter("geometry"):
        geometry[:] = [ElementTree.fromstring(shape)]
    across = mass * (spread + height**2 / 12)
    values = {"mass": mass, "ixx": across, "iyy": across, "izz": 2 * mass * spread}
    for name, value in values.items():
        _at(thing, f".//{name}").text = str(value)
    _at(thing, "pose").text = f"0 0 {HEIGHT} 0 0 0"


def _at(element: Element, path: str) -> Element:
    found = element.find(path)
    assert found is not None, path
    return found
