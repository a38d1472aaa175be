"""Services that answer when their work is done, and hold up nothing until then."""

from collections.abc import Callable
from typing import Any

from rclpy.node import Node

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.online.session import Outcome

Done = Callable[[Outcome], None]
Start = Callable[[Any, Done], None]


def fill_plain(outcome: Outcome) -> dict[str, object]:
    return {"success": outcome.success, "message": outcome.message}


def serve_later(
    node: Node,
    kind: Any,
    name: str,
    start: Start,
    fill: Callable[[Outcome], dict[str, object]] = fill_plain,
) -> None:
    """Offer a service whose `start` gets the request, and what to call at the end.

    It is no coroutine, because not every executor can await one.
    """
    service = node.create_service(kind, name, lambda request, response: request)
    send = service.send_response

    def send_later(request: object, header: object) -> None:
        def done(outcome: Outcome) -> None:
            send(kind.Response(**fill(outcome)), header)

        try:
            start(request, done)
        except EmgError as error:
            done(Outcome(False, str(error)))

    service.send_response = send_later
