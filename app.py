"""The dashboard, for `python app.py` and for `gunicorn windprofile.app:server`."""

from windprofile.pages import answers, downloads, lessons, shell
from windprofile.server.factory import create_app, serve
from windprofile.server.settings import Settings

app = create_app(
    Settings.from_environment(), shell.layout, downloads.routes, answers.routes, lessons.routes
)
server = app.server

if __name__ == "__main__":
    serve(server)
