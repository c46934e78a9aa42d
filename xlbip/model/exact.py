"""Whole multiples hidden in decimal data, which let comparisons be exact."""

import numpy as np

from xlbip.model.rows import Floats, Rows

_MOST_DECIMALS = 16
# Above these sizes a float no longer tells a whole number from its rounding noise.
_LARGEST_WHOLE = 1e15
_LARGEST_SHIFTED = 1e13
_NOISE = 2e-15


def row_units(rows: Rows) -> Floats:
    """Per row, the largest decimal of which every entry is a multiple; 0 where there is none."""
    sizes = np.abs(rows.values)
    decimals = np.full(len(sizes), float(_MOST_DECIMALS + 100))
    waiting = np.arange(len(sizes))
    for places in range(_MOST_DECIMALS + 1):
        shifted = sizes[waiting] * 10.0**places
        whole = np.abs(shifted - np.rint(shifted)) <= _NOISE * shifted
        decimals[waiting[whole]] = places
        waiting = waiting[~whole]
        if not len(waiting):
            break
    shift = 10.0 ** rows.per_row(np.maximum, decimals)
    largest = rows.per_row(np.maximum, sizes) * shift
    usable = largest < np.where(shift == 1, _LARGEST_WHOLE, _LARGEST_SHIFTED)
    multiples = np.rint(sizes * (shift * usable)[rows.owners]).astype(np.int64)
    units: Floats = rows.per_row(np.gcd, multiples) / shift
    return units


def unit_of(vector: Floats) -> float:
    """The largest decimal of which every number is a multiple; 0 where there is none."""
    return float(row_units(Rows.from_dense(vector))[0])


def round_inwards(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The whole numbers just inside each pair of limits, forgiving rounding noise."""

    def noise(limit: Floats) -> Floats:
        return np.minimum(1e-6 + 1e-14 * np.abs(limit), 0.25)

    return np.ceil(lower - noise(lower)), np.floor(upper + noise(upper))
