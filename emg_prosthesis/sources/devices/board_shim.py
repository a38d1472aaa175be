"""A session of BrainFlow, or of MindRove's library, which is a fork of it."""

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources.supervision.connection import Connection
from emg_prosthesis.wire.port import LinkError

_BUFFER_SECONDS = 2


class ShimConnection(Connection):
    """`failure` is the library's exception, which this passes on if the session does not start."""

    def __init__(
        self,
        shim: Any,
        failure: type[Exception],
        info: StreamInfo,
        rows: Sequence[int],
        configure: Callable[[Any], None] = lambda shim: None,
    ) -> None:
        self._shim, self._failure, self.info, self.rows = shim, failure, info, list(rows)
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(self.close)
            shim.prepare_session()
            configure(shim)
            shim.start_stream(int(_BUFFER_SECONDS * info.rate))
            on_failure.pop_all()

    def read(self) -> list[Block]:
        try:
            data = self._shim.get_board_data()
        except self._failure as error:
            raise LinkError(f"The board was lost ({error}). Check its power.") from error
        return self.blocks(data) if data.shape[1] else []

    def blocks(self, data: Array) -> list[Block]:
        """From the library's (rows, samples)."""
        return [Block(data[self.rows].T)]

    def close(self) -> None:
        with contextlib.suppress(self._failure):
            self._shim.release_session()
