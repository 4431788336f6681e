"""Serve the app until Ctrl-C."""

import ipaddress
import os
import socket
import sys
import tempfile
import threading
import webbrowser
from pathlib import Path

from surto._support.errors import SurtoError
from surto._support.i18n import _

_USUAL_PORT = 8765


def _listening(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for each in (_USUAL_PORT, 0) if port is None else (port,):
        try:
            return socket.create_server((host, each), family=family)
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
    text = _("The app cannot listen on {host}, port {port}: {reason}. Give another `--port` or `--host`.")
    raise SurtoError(text.format(host=host, port=port or 0, reason=reason))


def _warm_up() -> None:
    """Load the scientific libraries while the user reads the first screen."""
    from surto.app import _model_views, _results  # noqa: F401


def serve(host: str, port: int | None, *, opens_browser: bool) -> None:
    import uvicorn

    from surto.app._guard import guarded
    from surto.app._routes import application
    from surto.app._store import Store

    with (
        _listening(host, port) as listener,
        tempfile.TemporaryDirectory(prefix="surto-", ignore_cleanup_errors=True) as folder,
    ):
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer may wait 40 ms
        bound, number = listener.getsockname()[:2]
        where = ipaddress.ip_address(bound)
        if not where.is_loopback:
            text = _("The app has no password, and anyone who can reach this address can use it.")
            print(_("Warning:"), text, file=sys.stderr)
        shown = "localhost" if where.is_unspecified else f"[{bound}]" if where.version == 6 else bound
        address = f"http://{shown}:{number}/"
        app = guarded(application(Store(Path(folder))), host)
        print(_("Surto is at {address}  Press Ctrl-C to stop it.").format(address=address), flush=True)
        threading.Thread(target=_warm_up, daemon=True).start()
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        settings = uvicorn.Config(
            app,
            log_level="warning",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        uvicorn.Server(settings).run([listener])
