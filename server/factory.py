"""Builds the Dash app, and serves it."""

import logging
import webbrowser
from collections.abc import Callable
from threading import Thread

from dash import Dash
from dash.development.base_component import Component
from flask import Flask
from flask_caching import Cache
from threadpoolctl import threadpool_limits
from waitress.server import create_server

from ..analysis.errors import InputError
from .library import Library
from .routes import routes
from .services import EXTENSION, Services
from .settings import Settings


def create_app(settings: Settings, layout: Callable[[], Component]) -> Dash:
    """Dash finds the pages, and registers them globally: make one app per process."""
    # The matrices are small, and BLAS threads that spin while they wait would starve the browser.
    threadpool_limits(1, "blas")
    app = Dash(
        "windprofile",
        use_pages=True,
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
    server.config["MAX_CONTENT_LENGTH"] = settings.max_upload_bytes
    # In memory: a result never goes stale, and a file cache would unpickle what it finds on disk.
    config = {"CACHE_TYPE": "SimpleCache", "CACHE_DEFAULT_TIMEOUT": 86_400, "CACHE_THRESHOLD": 1000}
    server.extensions[EXTENSION] = Services(
        settings, Library(settings), Cache(server, config=config)
    )
    server.register_blueprint(routes, url_prefix=f"{app.config.routes_pathname_prefix}api")
    app.layout = layout
    return app


def serve(
    server: Flask, host: str = "127.0.0.1", port: int = 8050, *, browser: bool = True
) -> None:
    """Runs on waitress until interrupted."""
    # Flask refuses an upload over the limit with a message; waitress would only drop it.
    largest = 2 * server.config["MAX_CONTENT_LENGTH"] + 2**20
    try:
        listener = create_server(
            server, host=host, port=port, threads=8, max_request_body_size=largest
        )
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{name}:{getattr(listener, 'effective_port', port)}/"
    print(f"Wind Profile Explorer is at {address} (Ctrl+C stops it)", flush=True)
    if browser:
        Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    listener.run()
