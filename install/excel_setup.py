"""Install xlbip for Excel in the user's own folders, upgrade it, or remove it."""

import argparse
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)
_MAC_STARTUP = "Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"


def environment() -> Path:
    return Path.home() / ".xlbip" / "environment"


def install(system: str) -> int:
    python = environment() / ("Scripts/python.exe" if system == "win32" else "bin/python")
    # Also mends an environment whose own Python has since been removed.
    if not python.exists() or subprocess.call([python, "-m", "pip", "--version"]):
        print(f"Making an environment in {environment()}", flush=True)
        venv.create(environment(), clear=True, with_pip=True, symlinks=system != "win32")
    print("Installing xlbip. The first time this takes a few minutes.", flush=True)
    for step in (
        ["pip", "install", "--quiet", "--upgrade", str(ROOT)],
        ["xlbip", "addin", "install"],
        ["xlbip", "doctor"],
    ):
        if status := subprocess.call([python, "-P", "-m", *step]):
            print("The installation is not complete; the reason is above.")
            return status
    print("Done. Start Excel and look for the xlbip tab.")
    return 0


def remove(system: str) -> int:
    """Without the environment's help, since that may be what is broken."""
    if system == "win32":
        roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
        startup = roaming / "Microsoft" / "Excel" / "XLSTART"
    else:
        startup = Path.home() / "Library" / _MAC_STARTUP
    (startup / "xlbip.xlam").unlink(missing_ok=True)
    if environment().parent.exists():
        shutil.rmtree(environment().parent)
    print("xlbip is removed. Your workbooks are as they were.")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["install", "remove"])
    task = install if parser.parse_args().task == "install" else remove
    if task is install and sys.version_info < OLDEST_PYTHON:
        sys.exit("xlbip needs Python 3.11 or later. Get it from python.org, then run this again.")
    try:
        return task(sys.platform)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"That failed ({error}). Close Excel, then run this again.")


if __name__ == "__main__":
    sys.exit(main())
