"""Shear of each record and by sector, beside brightwind on its own demo data.

brightwind needs an older pandas, so it runs from an environment of its own under .venv/.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measure import Row, faster, seconds

from windprofile.analysis.dataset import Dataset, Levels
from windprofile.analysis.physics.directions import Compass
from windprofile.analysis.roughness.options import RoughnessOptions
from windprofile.analysis.roughness.profile_fits import roughness_length
from windprofile.analysis.roughness.result import fit_profiles, sector_mean_profiles
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.selection.records import select

ENVIRONMENT = Path(sys.prefix) / "brightwind"
ABOVE_3 = Selection(min_speed=np.nextafter(3.0, 4))


def brightwind(arrays: Path) -> dict:
    python = ENVIRONMENT / "bin" / "python"
    if not (ENVIRONMENT / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", "brightwind==2.7.0"], check=True)
        (ENVIRONMENT / "installed").touch()
    script = Path(__file__).with_name("shear_in_brightwind.py")
    return json.loads(subprocess.check_output([python, script, arrays]).splitlines()[-1])


def each_record(dataset: Dataset) -> list[float]:
    """Medians over all fits, the rejected too: brightwind rejects none."""
    records = select(dataset, ABOVE_3)[1]
    power, log = (fit_profiles(records, RoughnessOptions(fit=k)) for k in ("power-law", "fixed-d"))
    return [np.median(power.values["exponent"]), np.nanmedian(roughness_length(log.lines))]


def by_sector(dataset: Dataset) -> np.ndarray:
    found = sector_mean_profiles(select(dataset, ABOVE_3)[1], Compass.equal(12))
    return np.array([found.exponent, found.z0])


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        theirs = brightwind(Path(scratch, "demo.npz"))
        with np.load(Path(scratch, "demo.npz")) as demo:
            speed = Levels(np.array([40.0, 60, 80]), demo["speed"])
            dataset = Dataset(
                None, {"ws": speed, "wd": Levels(np.array([78.0]), demo["direction"])}
            )
    work = f"Log-law and power-law fits to each of {len(dataset):,} records"
    yield faster(
        work,
        seconds(lambda: each_record(dataset), 9),
        "brightwind’s `Shear.TimeSeries`",
        theirs["series_s"],
        300,
    )
    ours, wanted = each_record(dataset), [0.1228, 0.1190]
    result = " against ".join(
        "{:.4f} and {:.4f} m".format(*pair) for pair in (ours, theirs["medians"])
    )
    same = np.round(ours, 4).tolist() == np.round(theirs["medians"], 4).tolist() == wanted
    yield Row("Their median exponent and z₀", "brightwind’s", result, "0.1228 and 0.1190 m", same)
    yield faster(
        "The same by 12 sectors",
        seconds(lambda: by_sector(dataset), 9),
        "brightwind’s `Shear.BySector`",
        theirs["sectors_s"],
        100,
    )
    worst = np.abs(by_sector(dataset) / theirs["sectors"] - 1).max()
    yield Row(
        "Their exponents and z₀",
        "brightwind’s",
        f"differ by at most {worst:.0e} of their value",
        "1e-06",
        bool(worst < 1e-6),
    )
