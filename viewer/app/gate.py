"""Who may reach the viewer, and what they may send it."""

import secrets
from pathlib import Path
from typing import Any

from aiohttp import web

from ...files.limits import MOST_BYTES
from ...files.writing import replacing

LOOPBACK = "127.0.0.1"
_POLICY = (
    "default-src 'self' data: blob:; script-src 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'unsafe-inline'; frame-ancestors 'none'"
)


class Gate:
    """The page needs the key in its address. What it then asks for needs the cookie it set."""

    def __init__(self, uploads: Path) -> None:
        self.key = secrets.token_urlsafe(24)
        self._uploads = uploads

    def guard(self, app: web.Application) -> None:
        @web.middleware
        async def admit(request: web.Request, handler: Any) -> web.StreamResponse:
            if not self._admits(request):
                raise web.HTTPForbidden(
                    text="Open the whole address that `metacentre view` printed."
                )
            return await handler(request)

        app.middlewares.insert(0, admit)
        app.on_response_prepare.append(self._prepare)
        app.router.add_post("/upload", self._upload)

    def _admits(self, request: web.Request) -> bool:
        is_page = request.path in ("/", "/index.html")
        given = request.query.get("key") if is_page else request.cookies.get(_cookie(request))
        return (
            request.host.rpartition(":")[0] in (LOOPBACK, "localhost")
            # Cookies do not tell ports apart, so a page from another local server must be told off.
            and request.headers.get("Origin", f"http://{request.host}") == f"http://{request.host}"
            and secrets.compare_digest((given or "").encode(errors="replace"), self.key.encode())
        )

    async def _prepare(self, request: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(
            {
                "Content-Security-Policy": _POLICY,
                "Cache-Control": "no-store",
                "Referrer-Policy": "same-origin",
            }
        )
        if "key" in request.query and self._admits(request):
            cookie = f"{_cookie(request)}={self.key}; HttpOnly; SameSite=Strict; Path=/"
            response.headers.add("Set-Cookie", cookie)

    async def _upload(self, request: web.Request) -> web.Response:
        name, size = request.query.get("name", ""), request.content_length
        if (
            Path(name).name != name
            or name.strip(".") == ""
            or "\\" in name
            or not name.isprintable()
            or len(name.encode()) > 200
        ):
            return web.Response(status=400, text="That file's name cannot be used. Rename it.")
        if size is None or size > MOST_BYTES:
            text = (
                f"{name} is over the limit of {MOST_BYTES / 1e6:,.0f} MB. Export it more coarsely."
            )
            return web.Response(status=413, text=text)
        with replacing(self._uploads / name) as scratch, scratch.open("wb") as file:
            async for chunk in request.content.iter_chunked(2**20):
                file.write(chunk)
        return web.Response(text=name)


def _cookie(request: web.Request) -> str:
    return f"metacentre-{request.host.rpartition(':')[2]}"
