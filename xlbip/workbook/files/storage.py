"""Put a file's new bytes in place all at once, or not at all."""

import os
import shutil
import stat
import uuid
from pathlib import Path

from xlbip.model.errors import XlbipError


def check_writable(path: Path) -> None:
    """Called before solving too, so that nobody waits for an answer that cannot be saved."""
    if not path.absolute().parent.is_dir() or path.is_dir():
        raise XlbipError(
            "bad_file", f"{path} cannot be written. Name a file in an existing folder."
        )
    if not path.exists():
        return
    elsewhere = "or write a copy with -o."
    # Excel and LibreOffice mark an open workbook with a file beside it.
    for mark in (f"~${path.name}", f".~lock.{path.name}#"):
        if (path.parent / mark).exists():
            raise XlbipError(
                "bad_file",
                f"{path.name} is open in another program. Close it there (if it is closed, delete "
                f"{mark}), {elsewhere}",
            )
    if not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise XlbipError("bad_file", f"{path.name} is read-only. Allow writing to it, {elsewhere}")


def replace_file(path: Path, data: bytes, expected: bytes | None = None) -> None:
    """`expected` is what the file held when it was read; if it holds anything else, it stays."""
    check_writable(path)
    target = path.resolve()
    draft = target.with_name(f".xlbip-{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        if expected is not None and target.read_bytes() != expected:
            raise XlbipError(
                "bad_file",
                f"{path.name} was changed while xlbip worked, so nothing was written. Run again.",
            )
        draft.replace(target)
    except OSError as error:
        raise XlbipError(
            "bad_file" if isinstance(error, PermissionError) else "write_failed",
            f"{path.name} could not be written ({error.strerror}) and is unchanged. Close it in "
            "other programs and check the disk's space, or write a copy elsewhere with -o.",
        ) from None
    finally:
        draft.unlink(missing_ok=True)
