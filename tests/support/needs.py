"""What some tests need from outside the project. CI has it all, so there nothing may skip."""

import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def require(present, reason):
    if not present:
        (pytest.fail if os.environ.get("XLBIP_TEST_EVERYTHING") else pytest.skip)(reason)


def shared(relative):
    require((SHARED / relative).exists(), f"../shared/{relative} is not here")
    return SHARED / relative


def answers(folder, keep=lambda answer: True):
    """Test parameters from a folder's reference answers; one that skips if they are missing."""
    path = SHARED / folder / "answers.jsonl"
    if not path.exists():
        return [pytest.param({"file": "answers.jsonl"}, id="missing")]
    lines = map(json.loads, path.read_text(encoding="utf-8").splitlines())
    return [pytest.param(a, id=f"{a['file']}:{a['sheet']}") for a in lines if keep(a)]


def expected_position(answer, least):
    """(changes, objective) of the best ratio with `least` changes or more; None if none gains."""
    table = {int(k): value for k, value in answer["best_by_changes"].items()}
    sign = 1 if answer["sense"] == "max" else -1
    ratios = {k: round(sign * (v - table[0]) / k, 7) for k, v in table.items() if k >= least}
    best = min(ratios, key=lambda k: (-ratios[k], k), default=None)
    return (best, table[best]) if best and ratios[best] > 0 else None
