"""Check an installation, and say how to mend what is missing."""

import platform
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version

from xlbip import __version__
from xlbip._api.solving import improve
from xlbip.actions.report import Report
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model
from xlbip.model.results import Result
from xlbip.model.wording import counted

_PACKAGES = ("cbcbox", "formualizer", "highspy", "numpy", "pulp", "pyopenvba", "xlwings")
_REINSTALL = "Run the installer again."


@dataclass(frozen=True, kw_only=True)
class Diagnosis(Result):
    versions: dict[str, str]
    problems: tuple[str, ...]


def diagnose() -> Report:
    versions = {"xlbip": __version__, "Python": platform.python_version()}
    problems = []
    for package in _PACKAGES:
        try:
            versions[package] = version(package)
        except PackageNotFoundError:
            problems.append(f"The package {package} is missing. {_REINSTALL}")
    complete = not problems
    problems += _solver_problems()
    if complete:
        problems += _addin_problems()
    headline = "xlbip solved a small model with both solvers, and nothing is missing."
    if problems:
        headline = f"xlbip found {counted(len(problems), 'problem')}."
    result = Diagnosis(
        status="error" if problems else "ok", versions=versions, problems=tuple(problems)
    )
    figures = {**versions, "System": platform.platform()}
    return Report(result, headline, dict(figures), details=tuple(problems))


def _solver_problems() -> Iterator[str]:
    model = Model.from_arrays([5, 4, 8], [[4, 3, 5]], "<=", 8)
    for solver in ("cbc", "highs"):
        try:
            result = improve(model, [1, 0, 0], solver=solver, time_limit=60)
        except (XlbipError, ImportError, OSError) as error:
            yield f"The solver {solver} failed: {error} {_REINSTALL}"
            continue
        if result.plan != (1, 1, 0) or result.warnings:
            told = " ".join(result.warnings) or "It gave a wrong answer."
            yield f"The solver {solver} does not work. {told} {_REINSTALL}"


def _addin_problems() -> Iterator[str]:
    from xlbip.excel.addin.installing import Computer

    computer = Computer()
    for path, data in computer.wanted_files().items() if computer.has_excel else ():
        if not path.is_file():
            yield f"{path} is missing. Close Excel and run: xlbip addin install"
        elif path.read_bytes() != data:
            yield (
                f"{path} was made for another xlbip, xlwings or Python. Close Excel and run: "
                "xlbip addin install"
            )
    if computer.lacks_dll():
        yield (
            "xlwings' DLL is not beside Python, so worksheet functions cannot start. Run: "
            f'"{computer.python}" -m pip install --force-reinstall --no-deps '
            f"xlwings=={version('xlwings')}"
        )
