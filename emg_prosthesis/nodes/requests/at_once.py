"""Services whose work is quick."""

from collections.abc import Callable
from typing import Any

from emg_prosthesis.errors import EmgError


def serve_at_once(node: Any, kind: Any, name: str, work: Callable[[Any], str]) -> None:
    """`work` gets the request. It returns the message of a success, or raises that of a refusal."""

    def answer(request: Any, response: Any) -> Any:
        try:
            response.message, response.success = work(request), True
        except EmgError as error:
            response.message = str(error)
        return response

    node.create_service(kind, name, answer)
