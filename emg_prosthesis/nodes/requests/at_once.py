"""Services whose work is quick."""

from collections.abc import Callable
from typing import Any

from rclpy.node import Node

from emg_prosthesis.errors import EmgError


def serve_at_once(node: Node, kind: type, name: str, work: Callable[[Any], str]) -> None:
    """`work` gets the request. It returns the message of a success, or raises that of a refusal."""

    def answer(request: object, response: Any) -> object:
        try:
            response.message, response.success = work(request), True
        except EmgError as error:
            response.message = str(error)
        return response

    node.create_service(kind, name, answer)
