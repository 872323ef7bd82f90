"""The promises of docs/architecture.md that the import rules cannot hold."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_an_analysis_from_python_loads_nothing_of_the_web():
    code = """import sys, windprofile
windprofile.compare(windprofile.example("rome"), suggest=True)
windprofile.roughness(windprofile.example("rome"))
print(*sys.modules)"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    web = ("dash", "flask", "plotly", "windprofile.pages", "windprofile.server")
    assert "windprofile.views.comparison" in loaded
    assert [name for name in loaded if name.startswith(web)] == []


def test_no_folder_outgrows_a_table_of_contents():
    folders = [
        path.parent for top in ("analysis", "data") for path in ROOT.glob(f"{top}/**/__init__.py")
    ]
    assert len(folders) > 10
    assert [folder for folder in folders if len(list(folder.glob("*.py"))) > 18] == []


def sources():
    tops = ("analysis", "cli", "components", "data", "pages", "server", "views")
    return [path for top in tops for path in ROOT.glob(f"{top}/**/*.py")]


def test_no_two_classes_share_a_name():
    names = Counter(
        name
        for path in sources()
        for name in re.findall(r"(?m)^class (\w+)", path.read_text("utf-8"))
    )
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []
