"""Algorithm G: leave the binary-valued constraints out of the LP, and branch on them.

A branch rules options out, so the LP never grows. Where no binary-valued constraint is broken,
the search splits a set of options in two.
"""

import heapq
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlbip.methods.choice.choices import Bits, Choices
from xlbip.methods.choice.relaxation import Relaxation, Vertex
from xlbip.methods.choice.structure import Structure
from xlbip.model.rows import Mask
from xlbip.solvers.budget import Budget
from xlbip.solvers.problem import Answer, Problem

_WHOLE = 1e-6
_MOST_CANDIDATES = 8
# A search this short needs no early plan, and takes fewest nodes in the order of their bounds.
_NODES_BEFORE_DIVING = 30


#: A bound on the cost, and the options allowed.
Node = tuple[float, Bits]


class Fork(NamedTuple):
    """What the two branches rule out, and their penalties: the smaller one first."""

    removals: tuple[Bits, Bits]
    low: float
    high: float


#: Picks the fork to branch on, and which of its branches (0 or 1) to search first.
Rule = Callable[[list[Fork]], tuple[Fork, int]]
RULES: dict[str, Rule] = {
    "worst-alternative": lambda forks: (max(forks, key=lambda f: (f.high, -f.low)), 0),
    "largest-penalty": lambda forks: (max(forks, key=lambda f: f.high), 1),
    "smallest-penalty": lambda forks: (min(forks, key=lambda f: f.low), 0),
}


@dataclass(frozen=True)
class Tactics:
    rule: str = "worst-alternative"
    #: Heuristic H1: stop once the first plan has been bettered this many times.
    improvements: int | None = None
    #: Heuristic H2: a plan within this fraction of the optimum will do.
    gap: float = 0.0
    #: Added to the problem's cost, this gives the figure of which the gap is a fraction.
    offset: float = 0.0
    #: After this many nodes the binary-valued constraints join the LP, whose bound is evidently
    #: too weak without them.
    patience: float = 100


class Search:
    def __init__(
        self, problem: Problem, structure: Structure, budget: Budget, tactics: Tactics
    ) -> None:
        self._problem, self._structure = problem, structure
        self._budget, self._tactics = budget, tactics
        self._choices = choices = Choices(problem, structure)
        self._lp = Relaxation(choices, budget)
        self._offset = tactics.offset + choices.least_cost
        self._whole = bool((choices.cost == np.rint(choices.cost)).all())
        #: The least improvement that counts.
        self._step = 1.0 if self._whole else 1e-13 * choices.cost.max() * len(choices.starts)
        self._best: Mask | None = None
        #: The cost of the best plan, and the most that a plan still worth finding costs.
        self._cost, self._ceiling = math.inf, problem.cutoff - choices.least_cost
        self._plans = 0
        #: A heap, by bound.
        self._open: list[Node] = []
        #: How many LPs were solved.
        self.nodes = 0

    def run(self) -> Answer:
        """Dive into the first branch of each node; at a dead end, go on from the best bound."""
        root = (0.0, self._choices.everything & ~self._choices.forbidden)
        relaxed, most = bool(self._choices.clashes), self._tactics.improvements
        branches = [root]
        while (branches or self._open) and not self._budget.spent:
            if most is not None and self._plans > most:
                break
            if self._problem.nodes is not None and self.nodes >= self._problem.nodes:
                break
            if relaxed and self.nodes >= self._tactics.patience:
                self._choices = Choices(self._problem, self._structure, relaxed=False)
                self._lp = Relaxation(self._choices, self._budget)
                relaxed, branches, self._open = False, [root], []
            dive = bool(branches) and (most is not None or self.nodes >= _NODES_BEFORE_DIVING)
            for postponed in branches[dive:]:
                heapq.heappush(self._open, postponed)
            bound, allowed = branches[0] if dive else heapq.heappop(self._open)
            branches = self._visit(allowed) if bound <= self._ceiling else []
        return self._answer(min((bound for bound, _ in branches + self._open), default=math.inf))

    def _answer(self, unsearched: float) -> Answer:
        bound = min(unsearched, self._good_enough())
        if self._whole and bound < math.inf:
            bound = math.ceil(bound - 1e-14 * abs(bound))
        stated = bound + self._choices.least_cost
        if self._best is None:
            return Answer("infeasible") if bound == math.inf else Answer("unknown", None, stated)
        values = self._choices.values(self._best)
        if bound > self._cost - self._step:
            return Answer("optimal", values)
        return Answer("feasible", values, stated)

    def _good_enough(self) -> float:
        """If the optimum costs this or more, the best plan is within the gap of it."""
        gap, total = self._tactics.gap, self._cost + self._offset
        if not gap or self._best is None:
            return self._cost
        return self._cost - abs(total) * gap / (1 + gap if total > 0 else 1 - gap)

    def _visit(self, allowed: Bits) -> list[Node]:
        """The branches of a node, the one to search first in front; none if it is fathomed."""
        choices = self._choices
        allowed = choices.narrowed(allowed, self._ceiling)
        if not allowed:
            return []
        self.nodes += 1
        if not self.nodes % 1000:
            self._budget.report(f"Searching the choices: {self.nodes:,} nodes")
        vertex = self._lp.solve(choices.mask(allowed))
        if vertex is None or vertex.bound > self._ceiling:
            return []
        pairs = self._broken_clashes(allowed, vertex) or self._split_sets(vertex)
        if not pairs:
            return self._settle(allowed, vertex)
        if self._best is not None:
            allowed &= choices.bits(vertex.reduced <= self._ceiling - vertex.bound)
        rises = self._lp.penalties(vertex, [removal for pair in pairs for removal in pair]).tolist()
        forks = [
            Fork((up, down), a, b) if a <= b else Fork((down, up), b, a)
            for (up, down), a, b in zip(pairs, rises[::2], rises[1::2], strict=True)
        ]
        return self._branch(allowed, vertex.bound, forks)

    def _branch(self, allowed: Bits, bound: float, forks: list[Fork]) -> list[Node]:
        room = min(self._ceiling - bound, sys.float_info.max)
        least = max(fork.low for fork in forks)
        if least > room:
            return []
        if forced := [fork.removals[0] for fork in forks if fork.high > room]:
            for removal in forced:
                allowed &= ~removal
            return [(bound + least, allowed)]
        fork, first = RULES[self._tactics.rule](forks)
        rises = least, max(least, fork.high)
        return [(bound + rises[i], allowed & ~fork.removals[i]) for i in (first, 1 - first)]

    def _broken_clashes(self, allowed: Bits, vertex: Vertex) -> list[tuple[Bits, Bits]]:
        """For each, the branches "this part is not taken" and "it is, and so no other"."""
        choices = self._choices
        loads = zip(choices.clashes, choices.clash_loads(vertex.shares), strict=True)
        broken = [clash for clash, load in loads if load > 1 + _WHOLE]
        used = choices.bits(vertex.shares > 0) if broken else 0
        pairs = []
        for clash in broken[:_MOST_CANDIDATES]:
            every_part = sum(part for part, _ in clash)
            for part, others in clash:
                if part & used and allowed & others:
                    pairs.append((part, others | every_part ^ part))
                    break
        return pairs

    def _split_sets(self, vertex: Vertex) -> list[tuple[Bits, Bits]]:
        """For each set that the LP shares out, its leading option against the others."""
        shares = vertex.shares
        shared: dict[Bits, list[int]] = {}
        for option in (shares > _WHOLE).nonzero()[0].tolist():
            shared.setdefault(self._choices.set_of[option], []).append(option)
        leaders = [
            (1 << max(options, key=shares.item), whole)
            for whole, options in shared.items()
            if len(options) > 1
        ]
        return [(leader, whole ^ leader) for leader, whole in leaders[:_MOST_CANDIDATES]]

    def _settle(self, allowed: Bits, vertex: Vertex) -> list[Node]:
        """The LP's answer looks like a plan: take it, and go on unless that closes the node."""
        choices = self._choices
        merit = np.where(vertex.reduced < np.inf, vertex.shares, -1.0)
        taken = np.zeros(choices.size, bool)
        taken[np.lexsort((-merit, choices.owner))[choices.starts]] = True
        cost = float(choices.cost @ taken)
        wanted = self._ceiling if self._best is None else self._cost - self._step
        if cost <= wanted and choices.fits(taken):
            self._best, self._cost = taken, cost
            self._plans += 1
            self._ceiling = min(cost - self._step, self._good_enough())
        untried = allowed & ~choices.bits(taken)
        if vertex.bound > self._ceiling or not untried:
            return []
        whole = choices.set_of[untried.bit_length() - 1]
        return [(vertex.bound, allowed & ~(whole & part)) for part in (untried, ~untried)]
