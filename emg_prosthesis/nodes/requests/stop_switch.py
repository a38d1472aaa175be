"""The services hand/stop and hand/enable, whose stop outlasts the node that offers them."""

from collections.abc import Callable
from typing import Any

from std_srvs.srv import Trigger

from emg_prosthesis.bringup.restarts import stop_note
from emg_prosthesis.errors import EmgError
from emg_prosthesis.msg import HandStatus
from emg_prosthesis.nodes.common.qos import LATCHED

STATUS_SECONDS = 0.8


class StopSwitch:
    """`switch` is called with True to enable and with False to stop."""

    def __init__(self, node: Any, switch: Callable[[bool], None]) -> None:
        self._switch, self._log = switch, node.get_logger()
        self._note = stop_note(node.context.get_domain_id(), node.get_namespace())
        #: This says that the node before this one ended while it was stopped.
        self.found_stopped = self._note.exists()
        if self.found_stopped:
            self._log.warning("The hand was stopped before this start, and stays so until enabled.")
        node.create_service(Trigger, "hand/enable", self._enable)
        node.create_service(Trigger, "hand/stop", self._stop)

    def _enable(self, request: Any, response: Any) -> Any:
        self._note.erase()
        self._switch(True)
        response.success, response.message = True, "The hand is enabled."
        return response

    def _stop(self, request: Any, response: Any) -> Any:
        self._switch(False)
        response.success, response.message = True, "The hand is stopped until it is enabled."
        try:
            self._note.update({"stopped": True})
        except EmgError as error:
            self._log.error(str(error))
            response.message += f" {error}"
        return response


class StopWithoutHand:
    """Stands in for hand_interface's stop where others drive the hand, or there is none."""

    def __init__(self, node: Any, name: str) -> None:
        self._node = node
        self._statuses = node.create_publisher(HandStatus, "hand/status", LATCHED)
        # Whatever follows the commands must be taken for a real hand that measures its joints.
        self._status = HandStatus(hand=name, real=True, connected=True, measured=True)
        self._switch(not StopSwitch(node, self._switch).found_stopped)
        node.every(STATUS_SECONDS, self._tell)

    def _switch(self, enabled: bool) -> None:
        self._status.enabled = enabled
        self._tell()

    def _tell(self) -> None:
        self._status.header.stamp = self._node.stamp()
        self._statuses.publish(self._status)
