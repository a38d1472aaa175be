"""The MuJoCo model: the URDF's hand with a servo on each joint, and the scene's object."""

from typing import Any
from xml.etree import ElementTree

from emg_prosthesis.control.motion.steps import MAX_LEAD
from emg_prosthesis.description import hand_urdf
from emg_prosthesis.hands.simulators.scene import HEIGHT, Scene

STEP_SECONDS = 0.004


def build_model(mujoco: Any, scene: Scene) -> Any:
    robot = ElementTree.fromstring(hand_urdf(scene.side, **scene.mount))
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
    if prop := scene.prop:
        size = [prop.stand_width / 2, prop.stand_width / 2, prop.stand_height / 2]
        stand = world.add_body(name="stand", mocap=True, pos=[0, 0, size[2]])
        stand.add_geom(type=kinds.mjGEOM_BOX, size=size, contype=0)
        thing = world.add_body(name="object", pos=[0, 0, HEIGHT])
        thing.add_freejoint()
        thing.add_geom(
            type=kinds.mjGEOM_BOX if prop.shape == "box" else kinds.mjGEOM_CYLINDER,
            size=[prop.width / 2, prop.height / 2, prop.width / 2],
            mass=scene.mass,
            rgba=[0.9, 0.5, 0.1, 1],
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
