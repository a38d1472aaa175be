"""The routes that hand out files or take one in.

A profile's file goes straight to and from the disk, and never through ROS.
"""

import asyncio
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from aiohttp import web

from emg_prosthesis._support.background import Background
from emg_prosthesis.console.backend import Answer, Backend
from emg_prosthesis.console.web.feed import Feed
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.results_csv import results_dir
from emg_prosthesis.export.folder import Export, export
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.learning.online.profiles.archive import MAX_FILE_BYTES
from emg_prosthesis.learning.online.profiles.progress import parse_progress

_SKETCH = "my_hand"
_CSV = "text/csv; charset=utf-8"
#: Seconds of silence after which an upload is given up.
_UPLOAD_PATIENCE = 20.0


class Transfers:
    def __init__(self, backend: Backend, feed: Feed) -> None:
        self._backend, self._feed = backend, feed
        self._background, self._importing = Background(), asyncio.Lock()

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/results/{name}", self._result),
            web.get("/progress.{kind:csv|json}", self._progress),
            web.get("/last-test.json", self._last_test),
            web.get("/profile", self._export),
            web.get("/sketch.zip", self._sketch),
            web.post("/profile", self._import),
        ]

    async def _result(self, request: web.Request) -> web.Response:
        name = request.match_info["name"]
        if not re.fullmatch(r"[a-z0-9-]{1,60}\.csv", name) or not (results_dir() / name).is_file():
            raise web.HTTPNotFound(text="There is no such result on the console's computer.")
        return _download((results_dir() / name).read_bytes(), name, _CSV)

    async def _progress(self, request: web.Request) -> web.Response:
        with self._feed.busy_with("progress"):
            outcome = await self._backend.command("progress", {})
        if not outcome.success:
            raise web.HTTPServiceUnavailable(text=outcome.message)
        if request.match_info["kind"] == "csv":
            return _download(outcome.message.encode(), "progress.csv", _CSV)
        rows = await self._work("progress", parse_progress, outcome.message)
        return web.json_response([[*key, value] for key, value in rows.items()])

    async def _last_test(self, request: web.Request) -> web.Response:
        return web.json_response(Profiles().last_test(request.query.get("name", "")))

    async def _export(self, request: web.Request) -> web.Response:
        name = request.query.get("name", "")
        if name in Profiles().names():
            with self._feed.busy_with("export_profile"):
                await self._backend.command("progress", {})  # which saves the last minute's
        data = await self._work("export_profile", Profiles().export, name)
        return _download(data, f"{name}.zip", "application/zip")

    async def _sketch(self, request: web.Request) -> web.Response:
        name, board = request.query.get("name", ""), request.query.get("board", "")
        hand = self._feed.parts.get("hand_device") or {}
        ends = hand.get("profile", "") if hand.get("hand") == "arduino" else ""
        made = await self._work("export_sketch", _sketch_of, name, board, ends)
        self._feed.announce(Answer(True, " ".join(made.summary)))
        return _download(made.zipped(_SKETCH), f"{_SKETCH}.zip", "application/zip")

    async def _import(self, request: web.Request) -> web.Response:
        wish, data = request.query.get("name", "imported"), bytearray()
        async with self._importing:  # so that only one file at a time takes up memory
            while part := await asyncio.wait_for(request.content.readany(), _UPLOAD_PATIENCE):
                data += part
                if len(data) > MAX_FILE_BYTES:
                    text = f"A profile's file has at most {MAX_FILE_BYTES >> 20} MB."
                    raise web.HTTPRequestEntityTooLarge(MAX_FILE_BYTES, len(data), text=text)
            name = await self._work("import_profile", Profiles().take_in, wish, bytes(data))
        return web.Response(text=f"Imported as {name}. Load it to use it.")

    async def _work(self, name: str, work: Callable[..., Any], *arguments: Any) -> Any:
        """A refusal is shown on the page too, because a failed download has no words."""
        try:
            with self._feed.busy_with(name):
                return await asyncio.wrap_future(self._background.submit(work, *arguments))
        except (EmgError, OSError) as error:
            self._feed.announce(Answer(False, str(error)))
            raise web.HTTPBadRequest(text=str(error)) from error


def _sketch_of(name: str, board: str, hand_profile: str) -> Export:
    if (model := Profiles().load(name) if name in Profiles().names() else None) is None:
        raise EmgError("This profile has no model yet. Calibrate first.")
    return export(model, _SKETCH, board, hand_profile)


def _download(body: bytes, name: str, kind: str) -> web.Response:
    simple = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
    naming = f"attachment; filename=\"{simple}\"; filename*=UTF-8''{quote(name, safe='')}"
    return web.Response(body=body, headers={"Content-Type": kind, "Content-Disposition": naming})
