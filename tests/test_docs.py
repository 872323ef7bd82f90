"""The examples in the manual run, and its links lead somewhere."""

import re
import shlex
import shutil
from functools import partial
from pathlib import Path

import pytest
from click.testing import CliRunner
from manual_files import write_example_files

import windprofile
from windprofile.analysis.comparison.models import MODELS
from windprofile.cli import windprofile as command
from windprofile.server.manual import manual
from windprofile.views.registry import PAGES

ROOT = Path(__file__).parent.parent
DOCUMENTS = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
each_document = pytest.mark.parametrize(
    "path", DOCUMENTS, ids=lambda path: str(path.relative_to(ROOT))
)

# These run until stopped, or use the network, so here their flags are only parsed.
ONLY_PARSED = ("serve", "fetch")


@pytest.fixture(scope="module")
def example_files(tmp_path_factory):
    return write_example_files(tmp_path_factory.mktemp("manual"))


def examples(path):
    """Each block of Python, and each line that calls the command, in order."""
    for language, block in re.findall(
        r"^```(\w*)\n(.*?)^```", path.read_text("utf-8"), re.M | re.S
    ):
        if language == "python":
            yield block
        elif language == "json" and "windprofile-recipe" in block:
            yield f"import pathlib; pathlib.Path('recipe.json').write_text({block!r})"
        elif language != "text":
            lines = block.replace("\\\n", " ").splitlines()
            yield from (
                shlex.split(line, comments=True)[1:]
                for line in lines
                if line.startswith("windprofile ")
            )


def forget_models_but(known):
    """An example adds a model, which the other tests must not find."""
    for key in set(MODELS) - known:
        del MODELS[key]


@pytest.mark.parametrize(
    "path", [path for path in DOCUMENTS if any(examples(path))], ids=lambda path: path.name
)
def test_the_examples_run(path, example_files, tmp_path, monkeypatch, request):
    monkeypatch.chdir(shutil.copytree(example_files, tmp_path / "work"))
    names = {}
    request.addfinalizer(partial(forget_models_but, set(MODELS)))
    for example in examples(path):
        if isinstance(example, str):
            exec(example, names)
        else:
            only_parsed = ["--help"] * (example[0] in ONLY_PARSED)
            done = CliRunner().invoke(command, example + only_parsed)
            assert done.exit_code == 0, (example, done.output, done.exception)


@each_document
def test_the_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
        file = path.parent / target if target else path
        assert file.exists(), target
        assert not anchor or f'data-anchor="{anchor}"' in manual()[file.stem], anchor


def test_the_contents_list_every_page():
    contents = (ROOT / "docs/README.md").read_text("utf-8")
    assert {*re.findall(r"\(([\w-]+)\.md\)", contents), "README"} == set(manual())


def test_the_public_surface_is_listed():
    python, exports = (
        (ROOT / "docs" / name).read_text("utf-8") for name in ("python.md", "exports.md")
    )
    assert [name for name in windprofile.__all__ if f"`{name}" not in python] == []
    exhibits = [name for page in PAGES.values() if page.name != "papers" for name in page.exhibits]
    assert [name for name in exhibits if f"`{name}`" not in exports] == []
