"""What the code imports is what pyproject.toml declares."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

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
