"""Builds the Dash app, and serves it."""

import logging
import webbrowser
from collections.abc import Callable
from threading import Thread

from dash import Dash, set_props
from dash.development.base_component import Component
from flask import Blueprint, Flask
from threadpoolctl import threadpool_limits
from waitress.server import create_server

from ..analysis.errors import InputError
from . import compare_control, manual, routes, uploads
from .cache import SharedCache
from .guard import guard
from .services import EXTENSION, Services
from .settings import Settings
from .turns import THREADS
from .warming import warm_up


def _apologise(error: Exception) -> None:
    """Logs a callback's failure and shows a notice. The page keeps what it shows."""
    logging.getLogger(__name__).error("A callback failed", exc_info=error)
    text = "Part of this view failed on the server, and may be out of date. Its log has the cause."
    set_props("failure", {"children": text, "hidden": False})


def create_app(
    settings: Settings, layout: Callable[[], Component], *more_routes: Blueprint
) -> Dash:
    """Dash finds the pages, and registers them globally: make one app per process."""
    # The matrices are small, and BLAS threads that spin while they wait would starve the browser.
    threadpool_limits(1, "blas")
    # Once glibc has freed a block this large it keeps such memory, instead of handing back every
    # temporary array and paying for its pages again.
    bytes(30_000_000)
    app = Dash(
        "windprofile",
        use_pages=True,
        url_base_pathname=f"{settings.path_prefix.rstrip('/')}/",
        on_error=_apologise,
        title="Wind Profile Explorer",
        update_title="",
        suppress_callback_exceptions=True,
        include_pages_meta=False,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
    )
    icon = f'<link rel="icon" href="{app.get_asset_url("icon.svg")}">'
    page = app.index_string.replace("<html>", '<html lang="en">')
    app.index_string = page.replace("{%favicon%}", icon)
    server: Flask = app.server
    server.json.sort_keys = False  # type: ignore[attr-defined]
    server.extensions[EXTENSION] = Services(
        settings, SharedCache(server, settings.redis_url, settings.cache_mb)
    )
    own_routes = (routes.routes, uploads.routes, compare_control.routes, manual.routes)
    for blueprint in (*own_routes, *more_routes):
        server.register_blueprint(blueprint, url_prefix=f"{app.config.routes_pathname_prefix}api")
    guard(server, settings, app.csp_hashes)
    server.before_request(lambda: warm_up(server))
    app.layout = layout
    return app


def _host_in_address(host: str) -> str:
    """Returns the host that the server listens on, as a browser's address writes it."""
    if host in ("0.0.0.0", "::"):
        return "localhost"
    is_ipv6 = ":" in host
    return f"[{host}]" if is_ipv6 else host


def serve(
    server: Flask, host: str = "127.0.0.1", port: int = 8050, *, browser: bool = True
) -> None:
    """Runs on waitress until interrupted."""
    # Flask refuses an upload over the limit with a message; waitress would only drop it.
    settings: Settings = server.extensions[EXTENSION].settings
    largest = 2 * settings.limits.bytes + 2**20
    try:
        listener = create_server(
            server,
            host=host,
            port=port,
            threads=THREADS,
            max_request_body_size=largest,
            clear_untrusted_proxy_headers=not settings.proxies,
        )
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    name = _host_in_address(host)
    address = f"http://{name}:{getattr(listener, 'effective_port', port)}{settings.path_prefix}"
    print(f"Wind Profile Explorer is at {address} (Ctrl+C stops it)", flush=True)
    if browser:
        Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    warm_up(server)
    listener.run()
