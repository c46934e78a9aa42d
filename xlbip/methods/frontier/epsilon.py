"""The epsilon-constraint method (Chankong and Haimes, 1983), for two objectives.

It walks from one end of the frontier to the other, each time asking for a step more of the second
objective. With the end points, N points take at most 2N + 1 solves.
"""

import numpy as np

from xlbip.methods.frontier.space import Question, Search, Slab, Space


def epsilon(space: Space, slab: Slab) -> Search:
    floors = slab.floors
    while (floors < slab.ends).all():
        point = yield Question(floors)
        if point is None:
            return
        floors = np.array([floors[0], point.values[1] + space.steps[1]])
