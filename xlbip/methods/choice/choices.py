"""A binary problem as sets of options, of which exactly one each is taken.

The options that a node still allows are the bits of one integer.
"""

from collections.abc import Sequence

import numpy as np

from xlbip.methods.choice.structure import Contingency, Structure
from xlbip.model.rows import Floats, Indices, Mask
from xlbip.solvers.problem import Problem

Bits = int
#: A binary-valued constraint: at most one of these parts is taken. Each part lies in one set, and
#: comes with the other options of that set.
Clash = list[tuple[Bits, Bits]]

#: The option "none of these", which stands for no column.
_NONE = -1
_ROUNDING = 1e-13


class Choices:
    """Minimise `least_cost + cost @ x` with `general @ x >= needs`, and no clash."""

    def __init__(self, problem: Problem, structure: Structure, *, relaxed: bool = True) -> None:
        """Unless `relaxed`, the binary-valued constraints count among the general ones too."""
        self._width = problem.rows.width
        grouped = np.zeros(self._width, bool)
        sets = []
        for group in structure.groups:
            grouped[group.columns] = True
            sets.append(group.columns.tolist() + [_NONE] * (not group.required))
        sets += [[j, _NONE] for j in np.flatnonzero(~grouped).tolist()]
        sizes = [len(options) for options in sets]
        self.columns: Indices = np.concatenate(sets)
        self.size = len(self.columns)
        self.starts: Indices = np.cumsum([0, *sizes[:-1]])
        self.owner: Indices = np.repeat(np.arange(len(sets)), sizes)
        self.everything: Bits = (1 << self.size) - 1
        spans = zip(self.starts.tolist(), sizes, strict=True)
        wholes = [(1 << size) - 1 << start for start, size in spans]
        #: By option, all the options of its set.
        self.set_of: list[Bits] = [wholes[index] for index in self.owner.tolist()]
        self._bytes = (self.size + 7) // 8
        self._option = np.argsort(self.columns)[-self._width :]

        rules = [rule for rule in structure.contingencies if rule.binary_valued]
        self.forbidden: Bits = 0
        self.clashes = [self._clash(problem, rule) for rule in rules]
        members = self.masks([sum(part for part, _ in clash) for clash in self.clashes])
        self._clash_owners, self._clash_options = np.nonzero(members)

        costs, floor = self._from_zero(problem.cost[None])
        self.cost: Floats = costs[0]
        self.least_cost = float(floor[0])
        kept = {1: np.isfinite(problem.row_lower), -1: np.isfinite(problem.row_upper)}
        for side in kept.values():
            side[[group.row for group in structure.groups]] = False
        for rule in rules if relaxed else ():
            kept[rule.sign][rule.row] = False
        self._set_general(problem, kept[1], kept[-1])

    def _from_zero(self, by_column: Floats) -> tuple[Floats, Floats]:
        """Rows by option with 0 as the least of each set, and what that took off each total."""
        by_option = np.where(self.columns == _NONE, 0.0, by_column[:, self.columns])
        least = np.minimum.reduceat(by_option, self.starts, axis=1)
        return by_option - least[:, self.owner], least.sum(axis=1)

    def _set_general(self, problem: Problem, at_least: Mask, at_most: Mask) -> None:
        rows = problem.rows
        either = at_least | at_most
        dense = rows.select(either).dense()
        dense = np.vstack([dense[at_least[either]], -dense[at_most[either]]])
        limits = np.concatenate([problem.row_lower[at_least], -problem.row_upper[at_most]])
        general, floor = self._from_zero(dense)
        needs = limits - floor - _ROUNDING * (np.abs(dense).sum(axis=1) + np.abs(limits))
        general, needs = general[needs > 0], needs[needs > 0]
        # Powers of two change no digits.
        scale = 2.0 ** np.frexp(general.max(axis=1))[1]
        self.general: Floats = general / scale[:, None]
        self.needs: Floats = needs / scale

    def _clash(self, problem: Problem, rule: Contingency) -> Clash:
        """Going without the needed choice is the first part; the dependent choices follow."""
        columns, values = problem.rows.row(rule.row)
        entries = list(zip(self._option[columns].tolist(), values.tolist(), strict=True))
        needed = [j for j, value in entries if value * rule.sign > 0]
        home = self.set_of[needed[0]]
        parts = {home: home & ~sum(1 << j for j in needed)}
        for j in (j for j, value in entries if value * rule.sign < 0):
            if (whole := self.set_of[j]) == home:
                self.forbidden |= 1 << j  # It needs a rival of its own.
            else:
                parts[whole] = parts.get(whole, 0) | 1 << j
        return [(part, whole ^ part) for whole, part in parts.items()]

    def mask(self, bits: Bits) -> Mask:
        packed = np.frombuffer(bits.to_bytes(self._bytes, "little"), np.uint8)
        return np.unpackbits(packed, count=self.size, bitorder="little").view(np.bool_)

    def masks(self, many: Sequence[Bits]) -> Mask:
        joined = b"".join(bits.to_bytes(self._bytes, "little") for bits in many)
        packed = np.frombuffer(joined, np.uint8).reshape(-1, self._bytes)
        return np.unpackbits(packed, axis=1, count=self.size, bitorder="little").view(np.bool_)

    @staticmethod
    def bits(mask: Mask) -> Bits:
        return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")

    def values(self, taken: Mask) -> Floats:
        """By column of the problem."""
        return taken[self._option].astype(float)

    def clash_loads(self, shares: Floats) -> list[float]:
        """How much of each clash's parts is taken; above 1 breaks it."""
        loads = np.bincount(self._clash_owners, shares[self._clash_options], len(self.clashes))
        return list(loads.tolist())

    def fits(self, taken: Mask) -> bool:
        """Whether one option of each set makes a plan."""
        shares = taken.astype(float)
        return bool(
            (self.general @ shares >= self.needs).all()
            and max(self.clash_loads(shares), default=0) <= 1
            and not self.bits(taken) & self.forbidden
        )

    def forced(self, allowed: Bits) -> Bits:
        """Forced branches: a part that must be taken rules out the others. 0 if two must be."""
        before = 0
        while allowed != before:
            before = allowed
            for clash in self.clashes:
                for part, others in clash:
                    if not allowed & others:
                        for rival, instead in clash:
                            if rival != part:
                                if not allowed & instead:
                                    return 0
                                allowed &= ~rival
                        break
        return allowed

    def narrowed(self, allowed: Bits, ceiling: float) -> Bits:
        """Drop the options that no completion within `ceiling` can use. 0 if there is none."""
        allowed = self.forced(allowed)
        if not allowed or ceiling == np.inf:
            return allowed  # Until there is a plan to beat, the LP finds as much in less time.
        mask = self.mask(allowed)
        cheapest = np.minimum.reduceat(np.where(mask, self.cost, np.inf), self.starts)
        least = float(cheapest.sum())
        if least > ceiling:
            return 0
        most = np.maximum.reduceat(self.general * mask, self.starts, axis=1)
        spare = most.sum(axis=1) - self.needs
        if (spare < 0).any():
            return 0
        usable = (self.general >= (most - spare[:, None])[:, self.owner]).all(axis=0)
        usable &= mask & (self.cost <= (cheapest + (ceiling - least))[self.owner])
        fewer = self.bits(usable)
        return allowed if fewer == allowed else self.forced(fewer)
