"""How well the speed at another height is found: `python benchmarks/held_back.py FILE...`.

Each file's mast is cut off at up to four levels. From what is left, the speed is asked for at the
next height, and at the highest within twice the new top, and set beside what was measured there.
"""

import sys
from collections.abc import Iterator

import numpy as np

import windprofile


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


if __name__ == "__main__":
    held, errors = np.array([trial for file in sys.argv[1:] for trial in trials(file)]).T
    print(f"The range held the measured mean in {held.sum():.0f} of {held.size} cases.")
    print(f"The mean was off by {np.abs(errors).mean():.1%} on average.")
