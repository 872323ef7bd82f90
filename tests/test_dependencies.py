"""What the code imports is what pyproject.toml declares, and what it uses of their private parts
is in one place.
"""

import ast
import re
import sys
import tomllib
from collections import Counter
from importlib.metadata import packages_distributions, version
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))


def normal(name):
    return re.match(r"[\w.-]+", name)[0].lower().replace("_", "-")


def imported():
    for package in PROJECT["tool"]["setuptools"]["packages"]:
        for path in ROOT.joinpath(*package.split(".")[1:]).glob("*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Import):
                    yield from (alias.name.partition(".")[0] for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    yield node.module.partition(".")[0]


def test_every_library_that_is_imported_is_declared():
    project, providers = PROJECT["project"], packages_distributions()
    declared = [*project["dependencies"], *project["optional-dependencies"]["hosted"]]
    libraries = set(imported()) - sys.stdlib_module_names - {"windprofile"}
    assert "flask" in libraries
    needed = {normal(providers[name][0]) for name in libraries}
    assert needed - set(map(normal, declared)) == set()


@pytest.mark.parametrize("name", ["dash", "dash-mantine-components", "matplotlib", "plotly"])
def test_a_library_whose_private_parts_are_used_is_bound_to_the_minor_version_tested(name):
    major, minor = map(int, version(name).split(".")[:2])
    assert f"{name}>={major}.{minor},<{major}.{minor + 1}" in PROJECT["project"]["dependencies"]
    for pins in ("requirements.txt", "tests/requirements.txt"):
        assert f"\n{name}=={major}.{minor}." in (ROOT / pins).read_text("utf-8")


def test_no_library_is_declared_twice():
    names = Counter(map(normal, PROJECT["project"]["dependencies"]))
    assert [name for name, count in names.items() if count > 1] == []


PRIVATE = {
    "a name that begins with an underscore": r"(?<![\w$])_[A-Za-z]\w*",
    "replacing fetch": r"\bfetch\s*=(?!=)",
    "Dash's mark for loading": r"dash-is-loading|dashIsLoading",
    "Dash's store": r"\bdash_stores\b|\bwindow\.store\b",
    "a conversion of Plotly's axes": r"\.[cdlpr]2[cdlpr]\b",
    "a class of Plotly's elements": r"nsewdrag|js-plotly-plot|modebar|main-svg|\w+layer\b",
}


def private_uses(path):
    text = path.read_text("utf-8")
    uses = {what: re.findall(pattern, text) for what, pattern in PRIVATE.items()}
    return {what: found for what, found in uses.items() if found}


def test_only_one_script_uses_private_parts_of_dash_and_plotly():
    uses = {path.name: private_uses(path) for path in ROOT.glob("assets/*.js")}
    assert "replacing fetch" in uses.pop("internals.js")
    assert {name: found for name, found in uses.items() if found} == {}


def test_the_style_sheets_use_only_dashs_mark_for_loading():
    uses = {what for path in ROOT.glob("assets/*.css") for what in private_uses(path)}
    assert uses == {"Dash's mark for loading"}
