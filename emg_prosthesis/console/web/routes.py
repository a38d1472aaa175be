"""The console's HTTP routes."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from pathlib import Path
from socket import socket as Socket

from aiohttp import WSMsgType, web
from aiohttp.http import HttpProcessingError

from emg_prosthesis.console.backend import Backend
from emg_prosthesis.console.web.access import Access
from emg_prosthesis.console.web.feed import Feed, Page
from emg_prosthesis.console.web.page_constants import page_setup
from emg_prosthesis.console.web.transfers import Transfers
from emg_prosthesis.description import hand_urdf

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
Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


async def serve(listener: Socket, access: Access, backend: Backend, side: str, end: Socket) -> None:
    """Answer visitors until the other side of `end` is closed."""
    site = Site(access, backend, side)
    logging.getLogger("aiohttp.server").addFilter(_is_our_fault)
    runner = web.AppRunner(site.application(), access_log=None, shutdown_timeout=0.5)
    await runner.setup()
    await web.SockSite(runner, listener).start()
    end.setblocking(False)
    await asyncio.get_running_loop().sock_recv(end, 1)
    await runner.cleanup()


class Site:
    def __init__(self, access: Access, backend: Backend, side: str) -> None:
        self._access, self._feed, self._side = access, Feed(backend, page_setup()), side
        self._transfers = Transfers(backend, self._feed)
        self._urdf, self._expanding = "", asyncio.Lock()
        files = (path for path in PAGE.rglob("*") if path.suffix in TYPES)
        self._files = {path.relative_to(PAGE).as_posix(): path for path in files}
        self._sockets: set[web.WebSocketResponse] = set()

    def application(self) -> web.Application:
        @web.middleware
        async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
            return await self._guard(request, handler)

        app = web.Application(middlewares=[guard], client_max_size=4096)
        app.router.add_get("/", self._file)
        app.router.add_get("/page/{name:.+}", self._file)
        app.router.add_get("/hand.urdf", self._hand)
        app.add_routes(self._transfers.routes())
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
            self._urdf = self._urdf or await asyncio.to_thread(hand_urdf, self._side)
        return web.Response(text=self._urdf, content_type="application/xml")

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


def _is_our_fault(record: logging.LogRecord) -> bool:
    """A browser that tries https first, or leaves early, is not worth a traceback."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error, HttpProcessingError | ConnectionError)


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(HEADERS)
