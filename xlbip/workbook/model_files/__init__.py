"""Models as LP and MPS files."""

from pathlib import Path


def is_model_file(path: Path) -> bool:
    return path.suffix.lower() in (".lp", ".mps")
