"""While an action runs: progress in Excel's status bar, and the user's wish to stop."""

import ctypes
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from xlbip.solvers.budget import Budget

T = TypeVar("T")

HOW_TO_STOP = "Hold Esc" if sys.platform == "win32" else "Press Stop"
_PAUSE, _SECONDS_BETWEEN_MESSAGES = 0.1, 0.5
_ESCAPE, _KEY_IS_DOWN = 0x1B, 0x8000


def stop_file() -> Path:
    """Stop runs in a Python of its own, and leaves this file for the one that is solving."""
    return Path.home() / ".xlbip" / "stop"


def watch(app: Any, label: str, work: Callable[[Budget], T]) -> T:
    """The work gets a thread of its own, since only this one may talk to Excel."""
    latest = ["Starting"]
    budget = Budget(progress=lambda message: latest.__setitem__(0, message))
    stop_file().unlink(missing_ok=True)
    started, shown = time.monotonic(), -_SECONDS_BETWEEN_MESSAGES
    with ThreadPoolExecutor(1) as pool, budget.catching_interrupts():
        running = pool.submit(work, budget)
        while not wait([running], _PAUSE).done:
            if stop_file().exists() or _escape_held(app):
                budget.interrupt()
            seconds = time.monotonic() - started
            if seconds - shown >= _SECONDS_BETWEEN_MESSAGES:
                shown = seconds
                text = f"xlbip {label}, {seconds:.0f} s. {HOW_TO_STOP} to stop. {latest[0]}"
                with suppress(Exception):  # Excel may be busy; the search goes on
                    app.status_bar = text[:250]
        return running.result()


def _escape_held(app: Any) -> bool:
    """On Windows the ribbon waits for the macro, so only a key can get through."""
    if sys.platform != "win32":
        return False
    else:  # noqa: RET505  (tells mypy that the rest is for Windows)
        user, process = ctypes.windll.user32, ctypes.c_ulong()
        if not user.GetAsyncKeyState(_ESCAPE) & _KEY_IS_DOWN:
            return False
        user.GetWindowThreadProcessId(user.GetForegroundWindow(), ctypes.byref(process))
        return bool(process.value == app.pid)
