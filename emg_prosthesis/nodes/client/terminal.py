"""Joins a running graph from a terminal."""

import asyncio
import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any

from emg_prosthesis.console.terminal.commands import Terminal
from emg_prosthesis.nodes.main import prepare_to_leave, ros_context


def join_graph(
    namespace: str, ros_arguments: Sequence[str], calibration: Mapping[str, Any]
) -> bool:
    with ros_context(ros_arguments):
        from emg_prosthesis.nodes.client.graph_client import GraphClient

        with closing(GraphClient(f"teach_{os.getpid()}", namespace)) as remote:
            try:
                return asyncio.run(Terminal(remote, calibration).run())
            finally:
                prepare_to_leave()
