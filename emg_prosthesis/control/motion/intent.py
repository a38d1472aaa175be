"""The wearer's intent as the axes and buttons of a joystick, for other robots."""

from collections.abc import Mapping

from emg_prosthesis.gestures import AXES, axis_of, parts_of

# teleop_twist_joy drives forward by axis 5 and turns by axis 2, and only while a button is down:
# button 0 by its manual, and button 5 in its code.
_COUNT, _FORWARD, _ENABLE_BUTTONS = 6, 5, (0, 5)


def joystick(
    speeds: Mapping[str, float], grips: Mapping[str, str] | None = None
) -> tuple[list[float], list[int]]:
    """Axes 0 to 2 are the signed speeds of the grip, wrist flexion and wrist rotation.

    A pose of the wearer's own has the axis of the gesture that `grips` gives it to.
    """
    owners = {pose: gesture for gesture, pose in (grips or {}).items() if not axis_of(pose)[0]}
    axes, order = [0.0] * _COUNT, list(AXES)
    for name, speed in speeds.items():
        for axis, sign in map(axis_of, parts_of(owners.get(name, name))):
            if axis:
                axes[order.index(axis)] = sign * min(speed, 1.0)
    axes[_FORWARD] = axes[order.index("wrist_flexion")]
    return axes, [int(any(axes) and button in _ENABLE_BUTTONS) for button in range(_COUNT)]
