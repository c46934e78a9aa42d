"""Make an environment in this checkout, install xlbip there, and run the demo or the tests."""

import argparse
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", nargs="?", choices=["demo", "test"], default="demo")
    task = parser.parse_args().task
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("xlbip needs Python 3.11 or later. Get it from python.org, then run this again.")

    environment = ROOT / ".venv"
    programs = environment / ("Scripts" if os.name == "nt" else "bin")
    python = str(programs / "python")
    if not any(programs.glob("pip*")):
        print(f"Making an environment in {environment}", flush=True)
        try:
            venv.create(environment, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"That failed ({error}). On Debian and Ubuntu, install python3-venv first.")
    print("Installing xlbip. The first time this takes a few minutes.", flush=True)
    wanted = ".[dev]" if task == "test" else "."
    if subprocess.call([python, "-m", "pip", "install", "--quiet", "-e", wanted], cwd=ROOT):
        sys.exit("The installation failed; pip's reason is above.")

    if task == "test":
        return subprocess.call([python, "-m", "pytest", "-q", "-n", "auto"], cwd=ROOT)
    status = subprocess.call([python, "-m", "xlbip", "demo"])
    print(f"\nNow try your own workbook:  {programs / 'xlbip'} solve BOOK.xlsx")
    return status


if __name__ == "__main__":
    sys.exit(main())
