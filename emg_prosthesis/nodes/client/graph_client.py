"""Calls the graph's services and actions for the console and the terminal."""

import asyncio
import contextlib
import math
import threading
from collections.abc import Callable
from types import ModuleType
from typing import Any

from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.task import Future
from std_msgs.msg import String
from std_srvs import srv as std_srv

from emg_prosthesis import action, srv  # type: ignore[attr-defined]
from emg_prosthesis.console.backend import Answer
from emg_prosthesis.console.commands import COMMANDS, Fields
from emg_prosthesis.errors import EmgError
from emg_prosthesis.nodes.client import plain_values
from emg_prosthesis.nodes.client.topic_watch import TopicWatch
from emg_prosthesis.nodes.common.hidden_nodes import hidden_node


def _typed(*modules: ModuleType) -> dict[str, tuple[Any, str]]:
    """Return the type and the name in the graph of each command whose type is in these modules."""
    return {
        name: (getattr(module, command.kind), command.where)
        for name, command in COMMANDS.items()
        for module in modules
        if command.where and hasattr(module, command.kind)
    }


SERVICES, ACTIONS = _typed(srv, std_srv), _typed(action)
DISCOVERY_SECONDS = 3.0
#: The hand answers at once. The trainer answers when it has learned.
HAND_SECONDS, TRAINER_SECONDS = 3.0, 120.0


class GraphClient:
    """A console Backend. Its thread sleeps until an answer comes."""

    def __init__(self, name: str, namespace: str, prefix: str = "") -> None:
        self._place = (name, namespace, prefix)
        self._watch: TopicWatch | None = None
        self._node = node = hidden_node(f"{name}_calls", namespace)
        self._clients = {key: node.create_client(*where) for key, where in SERVICES.items()}
        self._actions = {key: ActionClient(node, *where) for key, where in ACTIONS.items()}
        # These cancel any goal, so that one can be ended whoever started it.
        self._cancellers = [
            node.create_client(CancelGoal, f"{where}/_action/cancel_goal")
            for _, where in ACTIONS.values()
        ]
        self._performer = node.create_publisher(String, "emg/perform", 10)
        self._stops = 0
        self._closing = False
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self._thread = threading.Thread(target=self._spin, name=f"{name}_calls", daemon=True)
        self._thread.start()

    def watch(self, wanted: bool) -> None:
        if self._watch:
            self._watch.close()
        self._watch = TopicWatch(*self._place) if wanted else None

    def snapshot(self) -> dict[str, Any]:
        return self._watch.snapshot() if self._watch else {}

    def profile(self) -> dict[str, Any] | None:
        return self._watch.newest("profile") if self._watch else None

    async def command(self, name: str, fields: Fields) -> Answer:
        try:
            if name == "perform":
                self._performer.publish(String(**fields))
                return Answer(True)
            if name == "cancel":
                return await self._cancel()
            fields = dict(fields)
            if preset := fields.pop("preset", ""):  # the released goal has no field for it
                answer = await self._call("next_preset", {"name": preset})
                if not answer.success:
                    return answer
            return await (self._act if name in ACTIONS else self._call)(name, fields)
        except EmgError as error:
            warning = "The hand may NOT have stopped. " if name == "stop" else ""
            return Answer(False, f"{warning}{error}")

    def close(self) -> None:
        self.watch(False)
        self._closing = True
        self._executor.wake()
        self._thread.join()
        self._executor.shutdown()
        for client in self._actions.values():
            client.destroy()
        self._node.destroy_node()

    def _spin(self) -> None:
        while not self._closing:
            self._executor.spin_once(timeout_sec=5.0)

    async def _call(self, name: str, fields: Fields) -> Answer:
        client, (kind, where) = self._clients[name], SERVICES[name]
        self._stops += name == "stop"
        stops = self._stops
        await _discover(client.service_is_ready, where)
        if name in ("enable", "release", "allow_jog") and stops != self._stops:
            return Answer(False)  # it waited, and must not undo a stop that came after it
        limit = HAND_SECONDS if where.startswith("hand/") else TRAINER_SECONDS
        future = client.call_async(kind.Request(**fields))
        answer = await _answer(future, client.service_is_ready, where, limit)
        success = answer.learned if name == "teach" else answer.success
        return Answer(success, answer.message)

    async def _act(self, name: str, fields: Fields) -> Answer:
        client, (kind, where) = self._actions[name], ACTIONS[name]
        await _discover(client.server_is_ready, where)

        async def ask(request: Callable[[], Future], limit: float) -> Any:
            # An action client notes a request after sending it, so only its own thread may send.
            sent = self._executor.create_task(request)
            future = await _answer(sent, client.server_is_ready, where, limit)
            return await _answer(future, client.server_is_ready, where, limit)

        goal = await ask(lambda: client.send_goal_async(kind.Goal(**fields)), TRAINER_SECONDS)
        if not goal.accepted:
            return Answer(False, "Something else is under way. Wait for it, or cancel it.")
        ending = await ask(goal.get_result_async, math.inf)
        result, reached = ending.result, ending.status == GoalStatus.STATUS_SUCCEEDED
        report = plain_values.report(result) if name == "test" and result.trials else None
        return Answer(result.success, result.message, report, changed=reached)

    async def _cancel(self) -> Answer:
        for client in self._cancellers:
            if client.service_is_ready():
                future = client.call_async(CancelGoal.Request())
                await _answer(future, client.service_is_ready, client.srv_name, TRAINER_SECONDS)
        if self._clients["cancel_lesson"].service_is_ready():  # a lesson is no goal
            await self._call("cancel_lesson", {})
        return Answer(True)


async def _discover(is_ready: Callable[[], bool], where: str) -> None:
    for _ in range(round(DISCOVERY_SECONDS / 0.02)):
        if is_ready():
            return
        await asyncio.sleep(0.02)
    raise EmgError(f"Nothing offers {where}. Check that its node is running.")


async def _answer(future: Future, is_there: Callable[[], bool], where: str, limit: float) -> Any:
    """The result of an rclpy future, unless its server goes away or takes too long."""
    loop, done = asyncio.get_running_loop(), asyncio.Event()

    def notify(_: Future) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(done.set)

    future.add_done_callback(notify)
    deadline = loop.time() + limit
    while not future.done():
        if loop.time() > deadline or not is_there():
            future.cancel()
            raise EmgError(f"{where} did not answer. Check that its node is running.")
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(done.wait(), 0.5)
    return future.result()
