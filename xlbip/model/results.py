"""What every method's result has in common."""

from dataclasses import dataclass, fields, is_dataclass
from typing import Any, Literal

import numpy as np

from xlbip.model.model import Model
from xlbip.model.rows import Floats

Status = Literal[
    "optimal",
    "feasible",
    "already_optimal",
    "no_plan",
    "infeasible",
    "unbounded",
    "unknown",
    "ok",
    "error",
]


@dataclass(frozen=True, kw_only=True)
class Result:
    """The fields carry the names of the JSON keys."""

    status: Status
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = _plain(self)
        return data


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {f.name.rstrip("_"): _plain(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return value


def tidy(value: float) -> float:
    """Drop the noise that floating point leaves beyond the 15 digits that Excel keeps."""
    return float(f"{value:.15g}") + 0.0


def plan_values(model: Model, plan: Floats) -> tuple[float, ...]:
    """One value per decision cell; whole-number cells as `int`."""
    shown = plan[: model.variables].tolist()
    wholes = np.asarray(model.integer[: model.variables]).tolist()
    return tuple(int(v) if whole else tidy(v) for v, whole in zip(shown, wholes, strict=True))
