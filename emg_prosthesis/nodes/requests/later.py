"""Services that answer when their work is done, and hold up nothing until then."""

from collections.abc import Callable
from typing import Any

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.online.session import Outcome

Done = Callable[[Outcome], None]
Start = Callable[[Any, Done], None]


def fill_plain(outcome: Outcome) -> dict[str, Any]:
    return {"success": outcome.success, "message": outcome.message}


def serve_later(
    node: Any,
    kind: Any,
    name: str,
    start: Start,
    fill: Callable[[Outcome], dict[str, Any]] = fill_plain,
) -> None:
    """`start` gets the request, and what to call at the end. Not every executor can await."""
    service = node.create_service(kind, name, lambda request, response: request)
    send = service.send_response

    def send_later(request: Any, header: Any) -> None:
        def done(outcome: Outcome) -> None:
            send(kind.Response(**fill(outcome)), header)

        try:
            start(request, done)
        except EmgError as error:
            done(Outcome(False, str(error)))

    service.send_response = send_later
