"""Whatever text stands in a formula or in Solver's names ends in a model or in our own error."""

import os
import random
from contextlib import suppress

import pytest

from tests.support.sheets import snapshot_with
from xlbip import XlbipError
from xlbip.formulas.functions import FUNCTIONS
from xlbip.formulas.syntax import FormulaSyntaxError, parse, shifted
from xlbip.workbook.model_reader import read_model

SEEDS = range(int(os.environ.get("XLBIP_FUZZ_SEEDS", 4)))
REFERENCES = """A1 A2 A3 $A$1:$A$3 A1:C3 C1:C3 C2 D1 D2 D3 D1:D3 B1 2:2 Z9 Z8:Z9 XFD1048576 XFE1 A0
A1٣ Model!A1 'Model'!A2:A3 Model:Model!A1 Gone!A1
[1]S!A1 #REF! (A1,C1:C2) A1# Loop T[x]""".split()  # noqa: SIM905
CONSTANTS = ["0", "1", "2", "-1", "0.5", "1E308", "1E-308", "1E999", "99999", "TRUE", "#N/A"]
CONSTANTS += ['""', '"a"', '">0"', '"1e999"', '{1,2;3,"x"}']
SYMBOLS = [*"+-*/^&=<>%:, ", "<>", ">="]
DEBRIS = [*"()[]{}'\"!$#@;.\\\n", "é", "٣", "²", "\0"]
NAMES = [*sorted(FUNCTIONS), "ROUND", "SQRT", "MEDIAN", "MOD", "LEN", "MYOWN"]
CELLS = {"C1": 2, "C2": "text", "C3": -1.5, "D1": '=IF(A1,"",A3)', "D2": "=A2>0", "D3": "=1/A1"}
LIMITS = [("A1", "bin", "binary"), ("A2", "int", "integer"), ("A2:A3", "<=", 3)]


def formula(rng, depth):
    roll = rng.random()
    if not depth or roll < 0.15:
        return rng.choice(rng.choice([REFERENCES, REFERENCES[:11], CONSTANTS]))
    if roll < 0.4:
        return formula(rng, depth - 1) + rng.choice(SYMBOLS) + formula(rng, depth - 1)
    name = rng.choice(NAMES)
    _, least, most = FUNCTIONS.get(name, (None, 1, 2))
    count = rng.randint(least, min(most, least + 2))
    return f"{name}({','.join(formula(rng, rng.randrange(depth)) for _ in range(count))})"


def damaged(rng, text):
    for _ in range(rng.randint(1, 3)):
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice(["", *DEBRIS, *SYMBOLS]) + text[at + rng.randint(0, 2) :]
    return text


def outcome(text="A1", **names):
    names = {"loop": "Loop+1"} | names
    snapshot = snapshot_with(CELLS | {"B1": f"={text}"}, "A1:A3", "B1", LIMITS, names=names)
    try:
        read_model(snapshot, "Model")
    except XlbipError as error:
        return error.code
    except Exception as error:
        raise AssertionError(f"{text!r} with {names}") from error
    return "model"


@pytest.mark.parametrize("seed", SEEDS)
def test_formulas(seed):
    rng = random.Random(seed)
    texts = [formula(rng, 3) for _ in range(250)]
    texts += [damaged(rng, text) for text in texts[:80]]
    assert {"model", "bad_input", "nonlinear"} <= set(map(outcome, texts))


@pytest.mark.parametrize("seed", SEEDS)
def test_solvers_names(seed):
    rng, found = random.Random(seed), set()
    keys = [
        "adj",
        "adj1",
        "opt",
        "typ",
        "val",
        "neg",
        "num",
        "lhs1",
        "rel1",
        "lhs3",
        "rel3",
        "rhs3",
    ]
    for _ in range(150):
        texts = [str(rng.randint(0, 7)), formula(rng, 1), damaged(rng, formula(rng, 0))]
        found.add(outcome(**{f"solver_{key}": rng.choice(texts) for key in rng.sample(keys, 2)}))
    assert {"model", "bad_input"} <= found


@pytest.mark.parametrize("seed", SEEDS)
def test_references(seed):
    rng, parsed = random.Random(seed), 0
    for _ in range(1000):
        text = damaged(rng, rng.choice(REFERENCES))
        with suppress(FormulaSyntaxError):
            parse(shifted(text, rng.randint(-3, 3), rng.randint(-3, 3)))
            parsed += 1
    assert 0 < parsed < 1000
