"""The console's HTTP routes."""

import asyncio
import logging
import re
from collections.abc import Awaitable, Callable
from pathlib import Path
from socket import socket as Socket
from urllib.parse import quote

from aiohttp import WSMsgType, web
from aiohttp.http import HttpProcessingError

from emg_prosthesis.console.backend import Backend, checked_fields
from emg_prosthesis.console.web.access import Access
from emg_prosthesis.console.web.feed import Feed, Page
from emg_prosthesis.console.web.paced_start import urdf_from_child
from emg_prosthesis.console.web.page_constants import page_setup
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.results_csv import results_dir
from emg_prosthesis.learning.online.profile_file import MAX_FILE_BYTES
from emg_prosthesis.learning.online.progress import parse_progress

PAGE = Path(__file__).parents[1] / "page"
TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_MOST_PAGES = 16
#: Seconds of silence after which an upload is given up.
_UPLOAD_PATIENCE = 20.0
Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


async def serve(listener: Socket, access: Access, backend: Backend, side: str, end: Socket) -> None:
    """Answer visitors until the other side of `end` is closed."""
    site = Site(access, Feed(backend, page_setup()), side)
    logging.getLogger("aiohttp.server").addFilter(_is_our_fault)
    runner = web.AppRunner(site.application(), access_log=None, shutdown_timeout=0.5)
    await runner.setup()
    await web.SockSite(runner, listener).start()
    end.setblocking(False)
    await asyncio.get_running_loop().sock_recv(end, 1)
    await runner.cleanup()


class Site:
    def __init__(self, access: Access, feed: Feed, side: str) -> None:
        self._access, self._feed, self._side = access, feed, side
        self._urdf, self._expanding = b"", asyncio.Lock()
        files = (path for path in PAGE.rglob("*") if path.suffix in TYPES)
        self._files = {path.relative_to(PAGE).as_posix(): path for path in files}
        self._importing = asyncio.Lock()
        self._sockets: set[web.WebSocketResponse] = set()

    def application(self) -> web.Application:
        @web.middleware
        async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
            return await self._guard(request, handler)

        app = web.Application(middlewares=[guard], client_max_size=4096)
        app.router.add_get("/", self._file)
        app.router.add_get("/page/{name:.+}", self._file)
        app.router.add_get("/hand.urdf", self._hand)
        app.router.add_get("/results/{name}", self._result)
        app.router.add_get("/progress.{kind:csv|json}", self._progress)
        app.router.add_get("/profile", self._export)
        app.router.add_post("/profile", self._import)
        app.router.add_get("/ws", self._socket)
        app.router.add_post("/stop", self._stop)
        app.on_response_prepare.append(_add_headers)
        app.on_shutdown.append(self._close_sockets)
        return app

    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        reached, port = (request.get_extra_info("sockname") or ("", 0))[:2]
        headers = request.headers
        if not self._access.is_own(headers.get("Host", ""), headers.get("Origin"), reached):
            raise web.HTTPForbidden(text="Open the console by this computer's own address.")
        # A link or an image on another site's page sends no Origin.
        if request.path != "/" and headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
            raise web.HTTPForbidden(text="Open this from the console's own page.")
        # Cookies do not tell ports apart, and a second hand has its own console.
        cookie = f"emg_console_{port}"
        token = request.query.get("token", "")
        if not self._access.admits(token, request.cookies.get(cookie, "")):
            raise web.HTTPForbidden(text="Add the console's token to the address: /?token=...")
        response = await handler(request)
        if token and self._access.cookie and not response.prepared:
            response.set_cookie(cookie, self._access.cookie, httponly=True, samesite="Strict")
        return response

    async def _file(self, request: web.Request) -> web.Response:
        if (path := self._files.get(request.match_info.get("name", "index.html"))) is None:
            raise web.HTTPNotFound()
        return web.Response(
            body=path.read_bytes(), content_type=TYPES[path.suffix], charset="utf-8"
        )

    async def _hand(self, request: web.Request) -> web.Response:
        async with self._expanding:
            self._urdf = self._urdf or await asyncio.to_thread(urdf_from_child, self._side)
        return web.Response(body=self._urdf, content_type="application/xml")

    async def _result(self, request: web.Request) -> web.Response:
        name = request.match_info["name"]
        if not re.fullmatch(r"[a-z0-9-]{1,60}\.csv", name) or not (results_dir() / name).is_file():
            raise web.HTTPNotFound(text="There is no such result on the console's computer.")
        return _download((results_dir() / name).read_bytes(), name, "text/csv; charset=utf-8")

    async def _progress(self, request: web.Request) -> web.Response:
        outcome = await self._feed.carry_out("progress", {}, quiet=True)
        if not outcome.success:
            raise web.HTTPServiceUnavailable(text=outcome.message)
        if request.match_info["kind"] == "csv":
            return _download(outcome.message.encode(), "progress.csv", "text/csv; charset=utf-8")
        rows = await asyncio.to_thread(parse_progress, outcome.message)
        return web.json_response([[*key, value] for key, value in rows.items()])

    async def _export(self, request: web.Request) -> web.Response:
        fields = _named(request)
        outcome = await self._feed.carry_out("export_profile", fields)
        if not outcome.success:
            raise web.HTTPBadRequest(text=outcome.message)
        return _download(outcome.data, f"{fields['name'] or 'profile'}.zip", "application/zip")

    async def _import(self, request: web.Request) -> web.Response:
        fields, data = _named(request), bytearray()
        async with self._importing:  # so that only one file at a time takes up memory
            while part := await asyncio.wait_for(request.content.readany(), _UPLOAD_PATIENCE):
                data += part
                if len(data) > MAX_FILE_BYTES:
                    text = f"A profile's file has at most {MAX_FILE_BYTES >> 20} MB."
                    raise web.HTTPRequestEntityTooLarge(MAX_FILE_BYTES, len(data), text=text)
            outcome = await self._feed.carry_out("import_profile", {**fields, "data": data})
        return web.Response(text=outcome.message, status=200 if outcome.success else 400)

    async def _stop(self, request: web.Request) -> web.Response:
        outcome = await self._feed.run("stop", {})
        return web.Response(text=outcome.message, status=200 if outcome.success else 503)

    async def _socket(self, request: web.Request) -> web.WebSocketResponse:
        if len(self._sockets) >= _MOST_PAGES:
            raise web.HTTPServiceUnavailable(text="Too many pages are open. Close one.")
        socket = web.WebSocketResponse(
            timeout=0.5, heartbeat=10, compress=False, max_msg_size=2**15
        )
        await socket.prepare(request)
        page = Page(socket.send_str)
        self._sockets.add(socket)
        try:
            self._feed.join(page)
            async for message in socket:
                if message.type == WSMsgType.TEXT:
                    self._feed.receive(page, message.data)
        finally:
            self._sockets.discard(socket)
            self._feed.leave(page)
        return socket

    async def _close_sockets(self, app: web.Application) -> None:
        await asyncio.gather(*(socket.close() for socket in self._sockets))


def _named(request: web.Request) -> dict[str, str]:
    try:
        return checked_fields("load_profile", {"name": request.query.get("name", "")})
    except EmgError as error:
        raise web.HTTPBadRequest(text=str(error)) from error


def _download(body: bytes, name: str, kind: str) -> web.Response:
    simple = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
    naming = f"attachment; filename=\"{simple}\"; filename*=UTF-8''{quote(name, safe='')}"
    return web.Response(body=body, headers={"Content-Type": kind, "Content-Disposition": naming})


def _is_our_fault(record: logging.LogRecord) -> bool:
    """A browser that tries https first, or leaves early, is not worth a traceback."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error, HttpProcessingError | ConnectionError)


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(HEADERS)
