"""A formula that the simulator shared with the analysis could be wrong without a check failing."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import windprofile

ROOT = Path(windprofile.__file__).parent
SIMULATION = "windprofile.analysis.simulation."
SIMULATORS = [*sorted(ROOT.glob("analysis/simulation/*.py")), ROOT / "data/catalogue/simulated.py"]
TYPES = {
    *(f"windprofile.analysis.arrays.{name}" for name in ("Array", "Mask", "Number", "Times")),
    *(f"windprofile.analysis.dataset.{name}" for name in ("Dataset", "Levels")),
}


def own_imports(path):
    """The full names of all that a file imports from windprofile, also inside functions."""
    package = ".".join(["windprofile", *path.parent.relative_to(ROOT).parts])
    names = set()
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names |= {f"{module}.{alias.name}" for alias in node.names}
    return {name for name in names if name.startswith("windprofile")}


@pytest.mark.parametrize("path", SIMULATORS, ids=lambda path: path.name)
def test_a_simulator_takes_only_types_from_the_analysis(path):
    assert {name for name in own_imports(path) if not name.startswith(SIMULATION)} <= TYPES


def test_of_the_analysis_only_the_lesson_with_a_known_truth_uses_the_simulator():
    users = {
        path.relative_to(ROOT).as_posix()
        for path in ROOT.glob("analysis/**/*.py")
        if path not in SIMULATORS
        and any(f"{name}.".startswith(SIMULATION) for name in own_imports(path))
    }
    assert users == {"analysis/papers/recovery.py"}
