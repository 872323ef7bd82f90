"""What every request must pass, and what every response carries."""

import errno
import hashlib
import ipaddress
import logging
import re
import secrets
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, abort, g, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import ClientDisconnected, HTTPException, RequestEntityTooLarge
from werkzeug.middleware.proxy_fix import ProxyFix

from ..analysis.errors import InputError
from .jobs import FAILED, JobCrashError
from .services import services
from .settings import Settings
from .sweeping import sweep

_COOKIE = "windprofile-visitor"
_COOKIE_KEPT_S = 400 * 86_400
"""Browsers keep no cookie for longer than 400 days."""
_ASSETS_KEPT_S = 86_400
_SMALL_REQUEST_BYTES = 2**21
_SWEEP_EVERY_S = 600
_VISITORS_PER_ADDRESS = 40
"""A class may share one address; one visitor who drops the cookie still meets a limit."""


def _is_allowed(host: str, settings: Settings) -> bool:
    """Whether the request's host is localhost, a name in the settings, or an IP address.

    Another site can point a name of its own at this server (DNS rebinding), but not a number.
    """
    with suppress(ValueError):
        name = urlsplit(f"//{host}").hostname or ""
        if name in ("localhost", *map(str.lower, settings.allowed_hosts)):
            return True
        ipaddress.ip_address(name)  # Raises ValueError for anything else.
        return True
    return False


def _check_origin(settings: Settings) -> None:
    if not _is_allowed(request.host, settings):
        abort(400, "This server does not go by that name. Add it to WINDPROFILE_ALLOWED_HOSTS.")
    origin = request.headers.get("Origin")
    foreign = origin is not None and origin.partition("://")[2] != request.host
    # Another site may link to a page, and do nothing else.
    is_visit = (
        request.method == "GET"
        and not request.blueprint
        and request.headers.get("Sec-Fetch-Mode") == "navigate"
    )
    from_other_site = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if foreign or (from_other_site and not is_visit):
        abort(403, "Requests are taken from the dashboard’s own pages only.")
    # Another site's form cannot set a header, and its scripts are not allowed to.
    changes = bool(request.blueprint) and request.method not in ("GET", "HEAD")
    if changes and request.headers.get("X-Requested-With") != "windprofile":
        abort(403, "Changes are taken from the dashboard only.")


def _identify() -> None:
    cookie = request.cookies.get(_COOKIE, "")
    if not re.fullmatch(r"[\w-]{43}", cookie):
        cookie = g.new_cookie = secrets.token_urlsafe(32)
    # The disk and the queue see only a hash, which cannot be replayed as the cookie.
    g.visitor = hashlib.sha256(cookie.encode()).hexdigest()[:32]


def limit_rate(what: str, most: int, seconds: int) -> None:
    """In hosted mode, refuses the visitor's request beyond so many in each period."""
    if not services().settings.hosted:
        return
    notes = services().cache.notes
    period = int(time.time() // seconds)
    for who, allowed in ((g.visitor, most), (request.remote_addr, most * _VISITORS_PER_ADDRESS)):
        if notes.count(f"rate:{what}:{who}:{period}", seconds) > allowed:
            unit = "an hour" if seconds > 60 else "a minute"
            abort(
                429, f"This server takes {most} {what} {unit} from each visitor. Try again later."
            )


def _take_turn() -> None:
    """Holds one of the visitor's turns until the request ends.

    Scripts, the health check and a job's progress never wait for one.
    """
    turns = services().turns
    computes = request.method == "POST" or request.blueprint not in (None, "downloads", "manual")
    if request.endpoint in ("windprofile.health", "windprofile.job"):
        return
    if computes or request.blueprint == "downloads":
        g.turn.enter_context(turns.present(g.client))
    if computes:
        g.turn.enter_context(turns.working(g.client))


def _explained(error: Exception) -> ResponseReturnValue:
    """Returns the error as a message and an HTTP status. A traceback goes only to the log."""
    if isinstance(error, JobCrashError):
        return {"error": str(error)}, 500
    if isinstance(error, InputError):
        return {"error": str(error)}, 400
    if isinstance(error, RequestEntityTooLarge):
        limit = (request.max_content_length or 0) / 1e6
        return {"error": f"The upload is over the limit of {limit:g} MB."}, 413
    if isinstance(error, ClientDisconnected):
        return {"error": "The upload was cut off, and nothing of it is kept."}, 400
    if isinstance(error, HTTPException):
        when = [(name, value) for name, value in error.get_headers() if name == "Retry-After"]
        return {"error": error.description}, error.code or 500, when
    logging.getLogger(__name__).error("%s failed", request.path, exc_info=error)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return {"error": "The server’s disk is full, so nothing new was stored."}, 507
    return {"error": FAILED}, 500


def _headers(script_hashes: Sequence[str]) -> dict[str, str]:
    # Plotly and Mantine write styles inline; images are the export's previews.
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )
    return {
        "Content-Security-Policy": policy,
        "Cross-Origin-Opener-Policy": "same-origin",
        "Cross-Origin-Resource-Policy": "same-origin",
        "Referrer-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
    }


def _is_dated_asset(response: Response) -> bool:
    """Whether this is a script or style sheet whose address changes with the file.

    Dash puts the time of the file's last change into the address, as `m`.
    """
    is_asset = (request.blueprint or "").endswith("dash_assets")
    return is_asset and "m" in request.args and response.status_code in (200, 304)


def _behind_proxies(application: WSGIApplication, trusted: int) -> WSGIApplication:
    """Each proxy adds to the addresses, but most replace the host and the scheme or pass them on.

    So those are taken from the outermost of the trusted proxies that has left one.
    """

    def fixed(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        scheme, host = (
            min(trusted, environ.get(f"HTTP_X_FORWARDED_{name}", "").count(",") + 1)
            for name in ("PROTO", "HOST")
        )
        return ProxyFix(application, trusted, scheme, host)(environ, start)

    return fixed


def guard(server: Flask, settings: Settings, script_hashes: Callable[[], Sequence[str]]) -> None:
    """`script_hashes` are Dash's, which are complete only once it has answered a request."""
    swept = -float(_SWEEP_EVERY_S)

    def admit() -> None:
        nonlocal swept
        _check_origin(settings)
        if settings.hosted:
            _identify()
        has_cookie = settings.hosted and "new_cookie" not in g
        g.client = g.visitor if has_cookie else str(request.remote_addr)
        if request.blueprint == "downloads":
            limit_rate("exports", settings.downloads_per_minute, 60)
        elif request.method == "POST":
            limit_rate("updates", settings.updates_per_minute, 60)
        if time.monotonic() - swept > _SWEEP_EVERY_S:
            swept = time.monotonic()
            sweep(settings)
        g.turn = ExitStack()
        if settings.hosted:
            _take_turn()
        if request.method == "POST" and not request.blueprint:
            g.turn.enter_context(services().turns.updating())

    def dress(response: Response) -> Response:
        response.headers.update(_headers(script_hashes()))
        if _is_dated_asset(response):
            response.headers["Cache-Control"] = f"max-age={_ASSETS_KEPT_S}"
        elif request.blueprint:
            response.headers["Cache-Control"] = "no-store"
        # With the page alone: of requests made side by side, each would set another.
        if "new_cookie" in g and response.mimetype == "text/html":
            response.set_cookie(
                _COOKIE,
                g.new_cookie,
                max_age=_COOKIE_KEPT_S,
                path=settings.path_prefix,
                secure=request.is_secure,
                httponly=True,
                samesite="Lax",
            )
        return response

    server.config["MAX_CONTENT_LENGTH"] = _SMALL_REQUEST_BYTES
    # Ahead of Dash's own, which already builds the layout.
    server.before_request_funcs.setdefault(None, []).insert(0, admit)
    server.after_request(dress)
    server.teardown_request(lambda error: g.pop("turn", ExitStack()).close())
    server.register_error_handler(Exception, _explained)
    if settings.proxies:
        server.wsgi_app = _behind_proxies(server.wsgi_app, settings.proxies)  # type: ignore[method-assign,assignment]
