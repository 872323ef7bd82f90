"""Public campaigns: pinned addresses and sums, and mappings for the general importer."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, replace
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

from ...analysis.dataset import Dataset
from ...analysis.errors import InputError
from ...analysis.text import listed, quoted
from ..columns.mapping import ColumnAnswer, Mapping
from . import checksums

Progress = Callable[[float, str], object]
"""Takes the share that is done, from 0 to 1, and what is being done. It raises to cancel."""

_DOWNLOAD_SHARE = 0.7
_TIMEOUT_SECONDS = 30


@dataclass(frozen=True)
class Campaign:
    """`size` is the download's, in bytes."""

    title: str
    credit: str
    description: str
    size: int
    base_url: str
    sha256: dict[str, str]
    mapping: Mapping
    heights: dict[str, float] | None = None
    """By file, where each file is one height."""


def _at(
    height: float | None, quantity: str, only_where: tuple[str, float] | None = None
) -> ColumnAnswer:
    return ColumnAnswer(quantity=quantity, height=height, only_where=only_where)


_CABAUW_LEVELS = (10, 20, 40, 80, 140, 200)
_CABAUW = {
    **{f"F {z}m": _at(z, "ws") for z in _CABAUW_LEVELS},
    **{f"D {z}m": _at(z, "wd") for z in _CABAUW_LEVELS},
    **{f"TA {z}m": _at(z, "T") for z in (2, *_CABAUW_LEVELS)},
    "UST": _at(3, "ustar", ("IUST", 2)),
    "H": _at(3, "H", ("IH", 2)),
    "P0": _at(0, "p"),
    "TA002": _at(2, "Trho"),
}
_SONIC = {"u": "u", "v": "v", "u_w": "uw", "v_w": "vw", "w_w": "ww", "w_tc": "wt"}
_CASES = {
    **{
        f"{name}_{z}m": _at(z, quantity)
        for z in (5, 10, 20, 30, 40, 50, 55)
        for name, quantity in _SONIC.items()
    },
    **{f"{name}_{z}m": _at(z, name.lower()) for z in (15, 25, 35, 45) for name in "UV"},
    **{f"T_{z}m": _at(z, "T") for z in (5, 15, 25, 35, 45, 55)},
}
_BEIJING = {
    "Wind_vel": ColumnAnswer(quantity="ws", unit="m/s"),
    "Wind_dir": _at(None, "wd"),
    "Wind_W_std": _at(None, "sigw"),
    "T_air": ColumnAnswer(quantity="T", unit="K"),
    "Rho_air": _at(None, "rho"),
    "Ustar": _at(None, "ustar", ("qc_tot", 1)),
    "Qh": _at(None, "H", ("qc_tot", 1)),
}

CAMPAIGNS = {
    "cabauw": Campaign(
        title="Cabauw 213 m mast, August 2014 (grassland)",
        credit="KNMI, CESAR observatory. The CESAR data policy applies.",
        description="Only measured fluxes are kept, not gap-filled ones. The files give no flux "
        "height: 3 m is nominal.",
        size=2_021_068,
        base_url="https://raw.githubusercontent.com/tc637/atsc500/"
        "136c692dbc08f1232032129cd7fa45a9d9417327/notebooks/",
        sha256=checksums.CABAUW,
        mapping=Mapping(columns=_CABAUW, only_listed=True, latitude=51.971),
    ),
    "cases99": Campaign(
        title="CASES-99 main tower, October 1999 (prairie)",
        credit="NSF NCAR Earth Observing Laboratory, doi:10.5065/D6ZS2TWW, sponsored by the "
        "National Science Foundation.",
        description="Half-hour means of complete sets of 5-minute statistics, with no quality "
        "control. The sonics at 20 and 30 m and the propeller at 15 m have faulty spells.",
        size=32_565_416,
        base_url="https://raw.githubusercontent.com/DavidEngland/SpectralBL/"
        "40951c6f72d46be95d22bb8367359bfcd89729ac/data/ncar_eol_dee0099881/",
        sha256=checksums.CASES99,
        mapping=Mapping(
            columns=_CASES,
            only_listed=True,
            latitude=37.649,
            stamp="middle",
            average=1800,
            min_coverage=1,
        ),
    ),
    "beijing": Campaign(
        title="Beijing IAP 325 m tower, 2023–2024 (dense city)",
        credit="UrbanFluxesNE (Varentsov and others); observations by the Institute of "
        "Atmospheric Physics, Beijing.",
        description="Fluxes are kept where they pass the authors’ quality test. The two lowest "
        "levels stand between buildings.",
        size=7_171_246,
        base_url="https://raw.githubusercontent.com/mvarentsov/UrbanFluxesNE/"
        "8500b2b7eee975e5b9f470cb731612e6a0969e11/Beijing/",
        sha256=checksums.BEIJING,
        mapping=Mapping(columns=_BEIJING, only_listed=True, latitude=39.974, stamp="start"),
        heights={f"Beijing_{z}m.csv": z for z in (8, 16, 47, 80, 140, 200, 280)},
    ),
}


def fetch(name: str, progress: Progress | None = None, base_url: str | None = None) -> Dataset:
    """Downloads, checks and reads a campaign. Nothing stays on disk, whatever happens.

    The files are taken from `base_url`; else from WINDPROFILE_MIRROR/NAME/; else from their home.
    """
    from ..reading import SourceFile, read_sources

    if name not in CAMPAIGNS:
        raise InputError(f"There is no campaign {quoted(name)}: choose {listed(CAMPAIGNS, 'or')}.")
    campaign = CAMPAIGNS[name]
    tell = progress or (lambda share, text: None)
    mirror = os.environ.get("WINDPROFILE_MIRROR", "").rstrip("/")
    usual_url = f"{mirror}/{name}" if mirror else campaign.base_url
    base = (base_url or usual_url).rstrip("/")
    if not base.startswith(("http://", "https://")):
        raise InputError(f"Cannot download from {quoted(base, 100)}: it is not an http(s) address.")
    with tempfile.TemporaryDirectory() as scratch:
        sources = []
        done = 0
        for file, wanted in campaign.sha256.items():
            digest = hashlib.sha256()
            path = Path(scratch, file)
            tell(_DOWNLOAD_SHARE * done / campaign.size, f"Downloading {file}")
            with path.open("wb") as copy, closing(_chunks(base, file)) as chunks:
                for chunk in chunks:
                    digest.update(chunk)
                    done += copy.write(chunk)
                    if done > campaign.size:
                        break
                    tell(_DOWNLOAD_SHARE * done / campaign.size, f"Downloading {file}")
            if digest.hexdigest() != wanted:
                raise InputError(
                    f"The download of {file} has the wrong SHA-256 sum: it is damaged, or has "
                    "changed. Nothing was stored."
                )
            height = (campaign.heights or {}).get(file)
            sources.append(SourceFile(path, file, campaign.mapping.answered(["height"], height)))

        def reading(count: int) -> None:
            share = _DOWNLOAD_SHARE + (1 - _DOWNLOAD_SHARE) * count / len(sources)
            tell(share, f"Reading {sources[count].name}")

        dataset = read_sources(sources, before_each=reading)
    tell(1.0, "Done")
    return replace(
        dataset,
        name=campaign.title,
        credit=campaign.credit,
        description=campaign.description,
        campaign=name,
    )


def _chunks(base: str, file: str) -> Generator[bytes, None, None]:
    try:
        with urlopen(f"{base}/{file}", timeout=_TIMEOUT_SECONDS) as response:
            while chunk := response.read(2**17):
                yield chunk
    except HTTPError as error:
        error.close()
        raise InputError(
            f"Cannot download {file}: the server answers {error.code}. Nothing was stored."
        ) from None
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(
            f"Cannot download {file} ({getattr(error, 'reason', error)}). You may be offline, or "
            "the server may be down. Nothing was stored."
        ) from None
