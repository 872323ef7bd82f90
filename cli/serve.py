"""`windprofile serve`."""

import gc
import os

import click


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", default=8050, show_default=True, type=click.IntRange(0, 65535))
@click.option(
    "--datasets",
    type=click.Path(exists=True, file_okay=False, resolve_path=True),
    metavar="DIR",
    help="Offer this folder's files in the picker.",
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def command(host: str, port: int, datasets: str | None, no_browser: bool) -> None:
    """Open the dashboard."""
    if datasets:
        os.environ["WINDPROFILE_DATASETS"] = datasets
    os.environ["WINDPROFILE_ALLOWED_HOSTS"] = (
        f"{host},{os.environ.get('WINDPROFILE_ALLOWED_HOSTS', '')}"
    )
    # The app reads its settings as it is imported.
    gc.disable()  # It would only look through the new modules, again and again.
    try:
        from ..app import server
        from ..server.factory import serve
    finally:
        gc.enable()

    serve(server, host, port, browser=not no_browser)
