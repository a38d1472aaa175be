"""The MuJoCo model: the URDF's hand with a servo on each joint, and a cylinder to grasp."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from emg_prosthesis._support.files import read_yaml
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis._support.settings import checked, setting, suggestion
from emg_prosthesis.control.motion.steps import MAX_LEAD
from emg_prosthesis.description import hand_urdf, level_mount
from emg_prosthesis.errors import EmgError

STEP_SECONDS = 0.004
CYLINDER_LENGTH = 0.14
HEIGHT = 0.27  # of the palm and of the cylinder's centre, above the floor


@dataclass(frozen=True)
class Scene:
    side: str = setting("right", "Which hand.", choices=("right", "left"))
    window: bool = setting(False, "Show the scene in MuJoCo's own window.")
    radius: float = setting(0.0, "The cylinder's radius in metres. 0 means none.", 0, 0.04)
    mass: float = setting(0.25, "The cylinder's mass in kilograms.", 0.01, 20)


def load_scene(profile: str) -> Scene:
    """`profile` is a YAML file, a name in config/mujoco, or empty for the hand alone."""
    if not profile:
        return Scene()
    shipped = {path.stem: path for path in (share_dir() / "config" / "mujoco").glob("*.yaml")}
    path = shipped.get(profile) or Path(profile).expanduser()
    fields = {field.name: field for field in dataclasses.fields(Scene)}
    values = {}
    for key, value in read_yaml(path, "MuJoCo scene").items():
        if key not in fields:
            raise EmgError(f"{path}: there is no key {key!r}. {suggestion(str(key), list(fields))}")
        try:
            values[key] = checked(fields[key], value)
        except EmgError as error:
            raise EmgError(f"{path}: {error}") from error
    return Scene(**values)


def build_model(mujoco: Any, scene: Scene) -> Any:
    mount = level_mount(scene.side, scene.radius, HEIGHT)
    robot = ElementTree.fromstring(hand_urdf(scene.side, **mount))
    compiler = {"discardvisual": str(not scene.window).lower(), "fusestatic": "false"}
    ElementTree.SubElement(ElementTree.SubElement(robot, "mujoco"), "compiler", compiler)
    spec = mujoco.MjSpec.from_string(ElementTree.tostring(robot, "unicode"))
    spec.option.timestep = STEP_SECONDS
    # With the default friction model a held object creeps out of the hand.
    spec.option.cone = mujoco.mjtCone.mjCONE_ELLIPTIC
    spec.option.impratio = 10
    spec.option.noslip_iterations = 3
    for geom in spec.geoms:
        if geom.contype:
            # The hand meets the world but not itself: its links overlap at their joints.
            geom.contype, geom.conaffinity, geom.group = 0, 1, 3
    for joint in robot.iterfind("joint[@type='revolute']"):
        _add_servo(mujoco, spec, joint)
    world, kinds = spec.worldbody, mujoco.mjtGeom
    world.add_light(pos=[0.3, 0, 1.5])
    world.add_geom(type=kinds.mjGEOM_PLANE, size=[1, 1, 0.1], rgba=[0.4, 0.45, 0.5, 1])
    if scene.radius:
        half = (HEIGHT - CYLINDER_LENGTH / 2) / 2
        stand = world.add_body(name="stand", mocap=True, pos=[0, 0, half])
        stand.add_geom(type=kinds.mjGEOM_BOX, size=[0.05, 0.05, half], contype=0)
        cylinder = world.add_body(name="cylinder", pos=[0, 0, HEIGHT])
        cylinder.add_freejoint()
        size = [scene.radius, CYLINDER_LENGTH / 2, 0]
        cylinder.add_geom(
            type=kinds.mjGEOM_CYLINDER, size=size, mass=scene.mass, rgba=[0.9, 0.5, 0.1, 1]
        )
    return spec.compile()


def _add_servo(mujoco: Any, spec: Any, joint: Any) -> None:
    """The servo that Gazebo has too: a spring up to the joint's effort, damped by the joint."""
    name, effort = joint.get("name"), float(joint.find("limit").get("effort"))
    servo = spec.add_actuator(name=name, target=name, trntype=mujoco.mjtTrn.mjTRN_JOINT)
    servo.biastype = mujoco.mjtBias.mjBIAS_AFFINE
    servo.gainprm[0], servo.biasprm[1] = effort / MAX_LEAD, -effort / MAX_LEAD
    servo.forcerange = [-effort, effort]
    # A gearbox's inertia. Without it the fingers are so light that contacts turn to sponge.
    spec.joint(name).armature = 0.001
