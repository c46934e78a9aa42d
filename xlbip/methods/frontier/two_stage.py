"""The two-stage method (Kashyap, Rajoo and Biswas), for two objectives.

Balanced boxes spread points along the frontier, but need two solves to show that a box is empty,
where the epsilon-constraint method needs one. So that method takes over the remaining boxes.
"""

from collections import deque

from xlbip.methods.frontier.balanced_box import halve_largest
from xlbip.methods.frontier.epsilon import epsilon
from xlbip.methods.frontier.space import Search, Slab, Space

#: The paper gives no rule for the switch. Ours: most halves of this many latest boxes were empty.
_BOXES_WATCHED = 3


def two_stage(space: Space, slab: Slab) -> Search:
    boxes = [slab]
    empty_halves: deque[int] = deque(maxlen=_BOXES_WATCHED)
    while boxes and sum(empty_halves) <= _BOXES_WATCHED:
        empty_halves.append((yield from halve_largest(space, boxes)))
    for box in boxes:
        yield from epsilon(space, box)
