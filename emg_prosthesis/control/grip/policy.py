"""The one answer to "may these fingers open or change now?".

A held grip loosens only by the wearer's own `open`, by Release, or by another node's explicit
command. The step asks before it decides on an action, and the controller asks before it moves
a joint. Each keeps a policy, because either may be restarted or replaced without the other.
"""

from enum import Enum, auto

from emg_prosthesis.control.reasons import Reason

#: After a change, the wearer must relax for this many seconds before the grip may loosen.
RELAX_SECONDS = 0.2


class Move(Enum):
    """This is what a pose would do to the fingers, from where they are."""

    #: It leaves them alone, as a turn of the wrist does.
    LEAVES = auto()
    #: It closes an empty hand, or tightens the grip that is held.
    CLOSES = auto()
    OPENS = auto()
    #: It turns a held grip into another.
    CHANGES = auto()


class Asker(Enum):
    WEARER = auto()
    #: The wearer is making what may yet turn out to be a trigger.
    TRIGGER = auto()
    #: The hand is to show the gesture that a calibration asks for.
    DEMONSTRATION = auto()
    #: Another node has named a grip.
    NODE = auto()


class GripPolicy:
    """The same contraction may mean something else after a change, so a change sows doubt.

    While there is doubt the wearer cannot loosen a grip, and relaxing ends the doubt.
    """

    def __init__(self, locks: bool = True) -> None:
        #: Whether one held grip is kept from turning into another.
        self.locks = locks
        self._in_lesson = self._released = False
        # A hand that is found closed is holding something, and the arm may be doing anything.
        self._doubt = RELAX_SECONDS

    def disturb(self) -> None:
        """Note that the model, a setting or the electrodes have changed."""
        self._doubt = RELAX_SECONDS

    def release(self) -> None:
        """Note that Release is opening the hand. A fist that outlasts it must not shut it again."""
        self._doubt, self._released = RELAX_SECONDS, True

    def watch(self, holding: bool, relaxed: bool, seconds: float, in_lesson: bool = False) -> None:
        """Take in what the hand and the wearer did over the last `seconds`."""
        self._in_lesson = in_lesson
        if not (holding or self._released):
            self._doubt = 0.0
        elif in_lesson or (self._doubt and not relaxed):
            self._doubt = RELAX_SECONDS
        elif self._doubt > seconds + 1e-9:
            self._doubt -= seconds
        else:
            self._doubt, self._released = 0.0, False

    def refusal(self, asker: Asker, move: Move, holding: bool, under_way: bool = False) -> Reason:
        """Return why this move may not be made, if it may not.

        A movement that was `under_way` before a change is the wearer's own, and may go on.
        """
        if move is Move.LEAVES:
            return Reason.NONE
        if asker is Asker.DEMONSTRATION:
            return Reason.LESSON if holding else Reason.NONE
        if move is Move.CLOSES:
            return Reason.CHANGED if self._released and asker is not Asker.NODE else Reason.NONE
        if asker is Asker.TRIGGER:
            return Reason.PULSE
        if holding and asker is Asker.WEARER:
            if self._in_lesson:
                return Reason.LESSON
            if self._doubt and not under_way:
                return Reason.CHANGED
        return Reason.IN_USE if move is Move.CHANGES and self.locks else Reason.NONE
