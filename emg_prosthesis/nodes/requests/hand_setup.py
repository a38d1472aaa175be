"""The services of hand_interface that a set-up needs: changing the hand, and jogging its servos."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from rclpy.publisher import Publisher
from std_srvs.srv import SetBool

from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import BRIDGED, SERVO_HANDS, HandSettings
from emg_prosthesis.hands.base import Hand
from emg_prosthesis.hands.servos.jog import straight
from emg_prosthesis.hands.servos.servo_hand import ServoHand, bus_of
from emg_prosthesis.msg import HandDevice, ServoState
from emg_prosthesis.nodes.common.qos import LATCHED
from emg_prosthesis.nodes.requests.at_once import serve_at_once
from emg_prosthesis.srv import ConnectHand, Jog


class HandHost(Protocol):
    settings: HandSettings
    hand: Hand
    create_publisher: Callable[..., Publisher]
    keep_for_restart: Callable[..., None]

    def change_hand(self, settings: HandSettings) -> None: ...

    def watch_afresh(self) -> None:
        """Stop, and command nothing more until the hand is enabled or released."""


class HandSetup:
    def __init__(self, node: HandHost) -> None:
        self._node, self._told = node, None
        self._devices = node.create_publisher(HandDevice, "hand/device", LATCHED)
        serve_at_once(node, ConnectHand, "hand/connect", self._connect)
        serve_at_once(node, SetBool, "hand/allow_jog", self._allow_jog)
        serve_at_once(node, Jog, "hand/jog", self._jog)

    def end_jog(self) -> None:
        """The servos stay where they are."""
        if isinstance(hand := self._node.hand, ServoHand):
            hand.jog = None

    def tell(self) -> None:
        """Publish the device if it has changed. Call it after each step."""
        settings, hand = self._node.settings, self._node.hand
        servo_hand = hand if isinstance(hand, ServoHand) else None
        jog, problem = (servo_hand.jog, servo_hand.jog_problem) if servo_hand else (None, "")
        if (state := (hand, jog and jog.values.tobytes(), problem)) == self._told:
            return
        self._told = state  # type: ignore[assignment]
        device = HandDevice(hand=settings.hand, port=settings.port, profile=settings.profile)
        device.jogging, device.problem = jog is not None, problem
        for index, servo in enumerate(servo_hand.profile.servos if servo_hand else ()):
            assert servo_hand
            low, high = map(float, servo_hand.bus.travel(servo_hand.profile, servo))
            told = ServoState(id=servo.id, joints=servo.joints, low=low, high=high)
            told.ends = [float(end) for end in servo.ends]
            told.value = jog.start_value(index, straight(servo)) if jog else math.nan
            device.servos.append(told)
        self._devices.publish(device)

    def _connect(self, request: ConnectHand.Request) -> str:
        """All is checked first, so that a bad request leaves the hand that is there."""
        if self._node.settings.hand == BRIDGED:
            raise EmgError("This graph belongs to a Gazebo launch, so its hand cannot be changed.")
        if request.hand not in (choices := ("virtual", *SERVO_HANDS)):
            raise EmgError(f"Choose the hand from: {', '.join(choices)}.")
        node, given = self._node, {n: getattr(request, n) for n in ("hand", "port", "profile")}
        settings = replace(node.settings, enable=False, **given)
        if request.hand in SERVO_HANDS:
            profile = bus_of(request.hand).load_profile(request.profile)
            if not request.port:
                raise EmgError(f"The {request.hand} hand needs its serial port.")
            is_same = (request.hand, request.port) == (node.settings.hand, node.settings.port)
            if is_same and isinstance(node.hand, ServoHand) and node.hand.take_ends(profile):
                node.settings, self._told = settings, None
                node.keep_for_restart(profile=settings.profile)
                node.watch_afresh()
                return "The new ends are in force."
        node.change_hand(settings)
        return f"The hand is now: {request.hand}."

    def _allow_jog(self, request: SetBool.Request) -> str:
        if not request.data:
            self.end_jog()
            return "The servos stay where they are."
        if not isinstance(hand := self._node.hand, ServoHand):
            raise EmgError("This hand has no servos to jog. Connect a real one first.")
        hand.start_jog()
        self._node.watch_afresh()
        return "The servos can now be jogged. STOP ends that."

    def _jog(self, request: Jog.Request) -> str:
        if not isinstance(hand := self._node.hand, ServoHand) or hand.jog is None:
            raise EmgError("The servos may not move now. Allow jogging first.")
        servos = {servo.id: index for index, servo in enumerate(hand.profile.servos)}
        ids, values = list(request.ids), list(request.values)
        if len(ids) != len(values) or set(ids) - set(servos) or not all(map(math.isfinite, values)):
            raise EmgError(f"Give one value for each id. The ids are {list(servos)}.")
        for index in map(servos.__getitem__, ids):
            hand.jog.power(index, straight(hand.profile.servos[index]))
        hand.jog.aim({servos[number]: value for number, value in zip(ids, values, strict=True)})
        hand.jog_problem = ""
        return ""
