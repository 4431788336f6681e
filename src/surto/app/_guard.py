"""Refuse requests from other sites' pages, and keep other sites' content off ours."""

import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from surto._support.i18n import _

_PAGE = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "base-uri 'none'; frame-ancestors 'none'"
)
_FILE = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"


def _is_ours(host: str, own: str) -> bool:
    """Another site can point a name of its own at this machine, but cannot own a bare address."""
    try:
        name = urlsplit(f"//{host}").hostname or ""
        return name in ("localhost", own.lower()) or bool(ipaddress.ip_address(name))
    except ValueError:
        return False


def _is_allowed(scope: Scope, own: str) -> bool:
    headers = Headers(scope=scope)
    host = headers.get("host", "")
    is_visit = scope["method"] == "GET" and scope["path"] == "/"
    return (
        _is_ours(host, own)
        and headers.get("origin", f"http://{host}") == f"http://{host}"
        and (is_visit or headers.get("sec-fetch-site", "none") in ("none", "same-origin"))
        # No other page can send this header without asking first, and we never agree.
        and (scope["method"] in ("GET", "HEAD") or "x-surto" in headers)
    )


def guarded(app: ASGIApp, host: str) -> ASGIApp:
    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(
                    {
                        "content-security-policy": _FILE if scope["path"].startswith("/files/") else _PAGE,
                        "x-content-type-options": "nosniff",
                        "cache-control": "no-cache",
                    }
                )
            await send(message)

        if scope["type"] == "http":
            refusal = PlainTextResponse(_("Surto answers only its own page."), 403)
            await (app if _is_allowed(scope, host) else refusal)(scope, receive, with_policy)

    return guard
