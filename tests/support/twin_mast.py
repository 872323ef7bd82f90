"""An invented commercial mast, with two cups at each height, as its logger would write it."""

import numpy as np
import pandas as pd

import windprofile

PER_DAY = 144


def _weather(random, count):
    """Standard normal noise that lasts for about six hours."""
    kernel = np.exp(-np.arange(200) / 36)
    noise = random.standard_normal(count + kernel.size - 1)
    return np.convolve(noise, kernel / np.linalg.norm(kernel), "valid")


def logger_frame(days=30, heights=(40, 60, 80), booms="NS", celsius=12.0, wake=0.0, seed=0):
    """Ten-minute records with a shear exponent of 0.15 and a turbulence intensity of 0.12.

    The north cups lose the share `wake` in winds from 165 to 195°.
    """
    random, count = np.random.default_rng(seed), days * PER_DAY
    top = 8 * np.exp(0.3 * _weather(random, count))
    direction = (200 + 80 * _weather(random, count)) % 360
    columns = {}
    for z in heights:
        for boom in booms or [""]:
            speed = top * (z / heights[-1]) ** 0.15 * (1 + 0.01 * random.standard_normal(count))
            if boom == "N":
                speed *= 1 - wake * (np.abs(direction - 180) < 15)
            columns[f"Spd{z}m{boom}"] = speed
            columns[f"Spd{z}m{boom}Std"] = 0.12 * speed
        columns[f"Dir{z - 2}m"] = (direction + z / 10 + random.normal(0, 2, count)) % 360
    columns["T2m"] = celsius + _weather(random, count)
    index = pd.date_range("2021-01-01", periods=count, freq="10min", name="Timestamp")
    return pd.DataFrame(columns, index).round(3)


def days(first, last):
    """The rows from the start of day `first` up to that of day `last`, counted from 0."""
    return slice(round(first * PER_DAY), round(last * PER_DAY))


def changed(frame, columns, rows, change):
    """A copy with `change` applied to some rows of the columns; a number replaces them."""
    frame = frame.copy()
    for column in columns.split():
        values = frame[column].to_numpy().copy()
        values[rows] = change(values[rows]) if callable(change) else change
        frame[column] = values
    return frame


def loaded(frame, folder, name="mast.csv", **answers):
    frame.to_csv(folder / name)
    return windprofile.load(folder / name, **answers)
