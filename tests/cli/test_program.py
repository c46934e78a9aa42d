"""The real program, in a process of its own."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.support.books import beside, shown, xlbip
from tests.support.hard import write_hard

PROGRAM = [sys.executable, "-m", "xlbip"]


def run(*arguments):
    return subprocess.run([*PROGRAM, *map(str, arguments)], capture_output=True, text=True)


def test_the_demo_prints_moves_and_never_overwrites(tmp_path):
    ran = run("demo", tmp_path)
    assert "from 289 to 316" in ran.stdout
    assert "Task 6: Machine 4 to Machine 5" in ran.stdout
    assert "Task 6: Machine 4 to Machine 5" in shown(tmp_path / "assignment.xlsx")
    assert xlbip("demo", tmp_path)["sources"]["workbook"].endswith("assignment-2.xlsx")


def test_an_error_is_a_sentence_on_standard_error(tmp_path):
    ran = run("solve", tmp_path / "none.xlsx")
    assert (ran.returncode, ran.stdout, len(ran.stderr.splitlines())) == (2, "", 1)


def test_a_mistyped_option_still_gives_json(projects):
    ran = run("solve", projects, "--min-changes", "few", "--json")
    assert (ran.returncode, json.loads(ran.stdout)["code"]) == (2, "bad_input")


def test_an_unexpected_failure_is_a_message(projects, monkeypatch):
    monkeypatch.delenv("XLBIP_DEBUG")
    monkeypatch.setattr("xlbip._saved.snapshot_of", None)
    result = xlbip("check", projects)
    assert (result["exit"], result["code"]) == (3, "internal")


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_ctrl_c_keeps_the_best_plan_and_leaves_no_process(tmp_path, solver):
    book = write_hard(tmp_path / "hard.xlsx")
    process = subprocess.Popen(
        [*PROGRAM, "optimize", str(book), "--json", "--solver", solver],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    process.stderr.readline()
    assert "Looking for the optimum" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    result = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, result["status"]) == (130, "feasible")
    assert beside(book, "Proved best").value == "No"
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
