"""How well the speed at another height is found: `python benchmarks/held_back.py FILE...`.

Each file's mast is cut off at up to four levels. From what is left, the speed is asked for at the
next height, and at the highest within twice the new top, and set beside what was measured there.
With `--sonics` each sonic stands alone instead, and is carried to the other levels.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import windprofile
from windprofile.analysis.dataset import Levels
from windprofile.analysis.selection.surface import surface_of

FARTHEST = 8
"""A sonic is carried over this factor in height at most."""


def trials(file: str) -> Iterator[tuple[bool, float]]:
    """Whether the range holds the measured mean, and the error as a share of it."""
    dataset = windprofile.load(file)
    speeds, heights = dataset["ws"], np.array(windprofile.climate(dataset)["heights_m"])
    for count in np.unique(np.linspace(3, heights.size - 1, 4).astype(int)):
        kept, above = heights[:count], heights[count:]
        above = above[above <= 2 * kept[-1]]
        for z in np.unique([*above[:1], *above[-1:]]):
            found = windprofile.climate(dataset, heights=kept.tolist(), target_height=z)
            # The held-back level has gaps of its own, so its mean comes from a ratio.
            both = np.isfinite(speeds.values[speeds.rows(np.append(kept, z))]).all(axis=0)
            gain = speeds.at(z)[both].mean() / speeds.at(kept[-1])[both].mean()
            measured = gain * found["speed"][f"{kept[-1]:g}"]["mean_m_s"]
            low, high = found["target"]["range_m_s"]
            yield low <= measured <= high, found["target"]["mean_m_s"] / measured - 1


def sonic_trials(file: str) -> Iterator[tuple[bool, float]]:
    """The same from each sonic, with the anemometer that is nearest to it."""
    dataset = windprofile.load(file)
    speeds, ustar = dataset["ws"], dataset["ustar"]
    clear = surface_of(dataset, None).clear(speeds.heights)
    for flux_height in ustar.heights:
        source = speeds.nearest(flux_height)
        if source not in clear:
            continue
        for z in clear[(clear != source) & (np.abs(np.log(clear / source)) <= np.log(FARTHEST))]:
            both = np.isfinite(speeds.at(z) + speeds.at(source) + ustar.at(flux_height))
            alone = Levels(np.array([source]), np.where(both, speeds.at(source), np.nan)[None])
            sonic = replace(dataset, quantities={**dataset.quantities, "ws": alone})
            found = windprofile.climate(sonic, flux_height=flux_height, target_height=z)["target"]
            measured = speeds.at(z)[both].mean()
            low, high = found["range_m_s"]
            yield low <= measured <= high, found["mean_m_s"] / measured - 1


if __name__ == "__main__":
    files = [argument for argument in sys.argv[1:] if argument != "--sonics"]
    trials_of = sonic_trials if "--sonics" in sys.argv else trials
    held, errors = np.array([trial for file in files for trial in trials_of(file)]).T
    print(f"The range held the measured mean in {held.sum():.0f} of {held.size} cases.")
    print(f"The mean was off by {np.abs(errors).mean():.1%} on average.")
