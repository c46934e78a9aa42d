"""Cut the range of the last objective into slabs that can be searched side by side."""

from itertools import pairwise

import numpy as np

from xlbip.methods.frontier.space import Slab, Space


def slabs(space: Space, count: int) -> list[Slab]:
    """At most `count` slabs, which hold every nondominated point outside the payoff table."""
    if space.count == 2:
        floors, ends = space.payoff_nadir + space.steps, space.ideal - space.grains / 2
    else:
        # Points can lie below the payoff table's nadir, so it only places the cuts.
        floors, ends = np.full(space.count, -np.inf), space.ideal + space.grains / 2
    step = space.steps[-1]
    inner = np.linspace(0, space.spans[-1], count + 1)[1:-1]
    cuts = np.unique(space.payoff_nadir[-1] + np.ceil(inner / step) * step)
    edges = [floors[-1], *cuts[(floors[-1] < cuts) & (cuts < ends[-1])], ends[-1]]
    parts = [
        Slab(np.append(floors[:-1], low), np.append(ends[:-1], high))
        for low, high in pairwise(edges)
    ]
    return [slab for slab in parts if (slab.floors < slab.ends).all()]
