"""Forward kinematics and clearances of the URDF, by MuJoCo's reading of it."""

from itertools import combinations
from xml.etree import ElementTree

import numpy as np

from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.description import hand_urdf
from support.needs import need_module

mujoco = need_module("mujoco")


class Kinematics:
    def __init__(self, side="right"):
        robot = ElementTree.fromstring(hand_urdf(side))
        robot.append(ElementTree.fromstring('<mujoco><compiler fusestatic="false"/></mujoco>'))
        self.model = mujoco.MjModel.from_xml_string(ElementTree.tostring(robot, "unicode"))
        self.data = mujoco.MjData(self.model)
        body, parent = self.model.geom_bodyid, self.model.body_parentid
        # Links overlap at the joint between them. The thumb's base is a joint of two axes.
        joined = {frozenset((child, parent[child])) for child in range(self.model.nbody)}
        joined.add(frozenset(self.model.body(name).id for name in ("palm", "thumb_metacarpal")))
        self._pairs = [
            (a, b)
            for a, b in combinations(range(self.model.ngeom), 2)
            if body[a] != body[b] and frozenset((body[a], body[b])) not in joined
        ]

    def at(self, pose):
        for name, angle in zip(load_joints().names, np.nan_to_num(pose), strict=True):
            self.data.joint(name).qpos = angle
        mujoco.mj_kinematics(self.model, self.data)
        return self

    def place(self, link):
        return self.data.body(link).xpos.copy()

    def tip_gap(self, first, second):
        return np.linalg.norm(self.place(f"{first}_tip") - self.place(f"{second}_tip"))

    def clearances(self, reach=0.01):
        """Metres between the links that come within `reach`, negative where they overlap."""
        found = {}
        for pair in self._pairs:
            gap = mujoco.mj_geomDistance(self.model, self.data, *pair, reach, None)
            if gap < reach:
                links = tuple(self.model.body(self.model.geom_bodyid[geom]).name for geom in pair)
                found[links] = min(gap, found.get(links, reach))
        return found
