"""A search over local bounds (after Klamroth, Lacour and Vanderpooten), for any number.

What no known point dominates is a union of zones, each everything above one corner. Asking at a
corner finds a new point or clears the zone: about one solve a point for two objectives, and two
for three. The widest zone goes first, and is entered at its middle while it is likely to hold many
points, so that those found so far are spread along the frontier.
"""

import numpy as np

from xlbip.methods.frontier.space import Question, Search, Slab, Space
from xlbip.model.rows import Floats

#: Asking in a zone's middle can cost a solve more, which this many points across make up for.
_POINTS_WORTH_ENTERING = 12


class _Zones:
    """Each zone's corner, and how far it reaches along each axis before it meets cleared space."""

    def __init__(self, space: Space, slab: Slab) -> None:
        self._steps, self._ends = space.steps, slab.ends
        self._cleared = np.zeros((0, space.count))
        self.corners = np.array([slab.floors])
        self.reaches = np.array([slab.ends])

    def clear(self, floors: Floats) -> None:
        """No plan reaches these floors."""
        self._cleared = np.vstack([self._cleared, floors])
        self._keep(self.corners, np.minimum(self.reaches, _limits(self.corners, floors[None])))

    def is_clear(self, floors: Floats) -> bool:
        return bool((self._cleared <= floors).all(1).any())

    def split(self, values: Floats) -> None:
        """Take what a point dominates out of the zones."""
        beyond = values + self._steps
        hit = (self.corners < beyond).all(1)
        axes = np.eye(len(values), dtype=bool)
        new = np.unique(np.vstack([np.where(a, beyond, self.corners[hit]) for a in axes]), axis=0)
        corners = np.vstack([self.corners[~hit], new])
        new = new[(corners <= new[:, None]).all(2).sum(1) == 1]  # not inside another zone
        reaches = np.minimum(self._ends, _limits(new, self._cleared))
        self._keep(np.vstack([self.corners[~hit], new]), np.vstack([self.reaches[~hit], reaches]))

    def _keep(self, corners: Floats, reaches: Floats) -> None:
        alive = (corners < reaches).all(1)
        self.corners, self.reaches = corners[alive], reaches[alive]


def _limits(corners: Floats, cleared: Floats) -> Floats:
    """Per corner and axis, where a ray from the corner enters cleared space."""
    above = cleared > corners[:, None]
    on_ray = above.sum(2, keepdims=True) == above
    limits: Floats = np.where(on_ray, cleared, np.inf).min(1, initial=np.inf)
    return limits


def zones(space: Space, slab: Slab) -> Search:
    open_zones = _Zones(space, slab)
    strides: list[float] = []  # by what share of the range each point overshot its floors
    while len(open_zones.corners):
        floors = _next_floors(space, open_zones, strides)
        point = yield Question(floors)
        if point is None:
            open_zones.clear(floors)
            continue
        overshoot = point.values - np.maximum(floors, space.payoff_nadir)
        strides.append(float(((np.abs(overshoot) + space.steps) / space.spans)[1:].mean()))
        open_zones.clear(np.array([point.values[0] + space.grains[0], *floors[1:]]))
        open_zones.split(point.values)


def _next_floors(space: Space, open_zones: _Zones, strides: list[float]) -> Floats:
    """The middle of the widest zone that is worth entering, or else the widest zone's corner."""
    lows = np.maximum(open_zones.corners, space.payoff_nadir)
    sides = np.maximum(open_zones.reaches - lows, space.steps)
    shares = (sides / space.spans)[:, 1:]
    order = np.argsort(-shares.prod(1), kind="stable")
    stride = np.mean(strides) if strides else np.inf
    # Raising all floors aims at the frontier's inside, and raising one at an edge: take turns.
    axes, turn = np.arange(space.count), len(strides) % space.count
    depth = (axes == turn) / 2 if turn else (axes > 0) / space.count
    for zone in order[shares[order].min(1) > _POINTS_WORTH_ENTERING * stride]:
        way_in = sides[zone] * depth // space.steps * space.steps
        middle: Floats = np.where(way_in > 0, lows[zone] + way_in, open_zones.corners[zone])
        if not open_zones.is_clear(middle):
            return middle
    corner: Floats = open_zones.corners[order[0]]
    return corner
