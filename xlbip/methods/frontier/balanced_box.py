"""The balanced box method (Boland, Charkhgard and Savelsbergh, 2015), for two objectives.

The box between two known points is cut in half. Each half yields the point nearest to the cut,
which leaves two smaller boxes. With the end points, N points take at most 3N solves.
"""

from collections.abc import Generator

import numpy as np

from xlbip.methods.frontier.space import Point, Question, Search, Slab, Space


def balanced_box(space: Space, slab: Slab) -> Search:
    boxes = [slab]
    while boxes:
        yield from halve_largest(space, boxes)


def halve_largest(space: Space, boxes: list[Slab]) -> Generator[Question, Point | None, int]:
    """Replace the largest box by those that remain of it. Returns how many halves were empty."""
    floors, ends = boxes.pop(int(np.argmax([np.prod(box.ends - box.floors) for box in boxes])))
    middle = np.floor((floors[1] + ends[1]) / 2)
    left = []
    upper = yield Question(np.array([floors[0], middle]))
    if upper is not None:
        first, second = upper.values
        left.append(
            Slab(np.array([floors[0], second + space.steps[1]]), np.array([first, ends[1]]))
        )
        floors = np.array([first + space.steps[0], floors[1]])
    lower = None
    if floors[0] < ends[0] and floors[1] < middle:
        lower = yield Question(floors, lead=1)
    if lower is not None:
        first, second = lower.values
        left.append(
            Slab(np.array([first + space.steps[0], floors[1]]), np.array([ends[0], second]))
        )
    boxes += [box for box in left if (box.floors < box.ends).all()]
    return (upper is None) + (lower is None)
