"""Put a file's new bytes in place all at once, or not at all."""

import hashlib
import os
import stat
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xlbip.model.errors import XlbipError

#: A lock is held for one comparison and one renaming. One that stays this long has no owner.
STALE_SECONDS = 5.0


def check_writable(path: Path) -> None:
    """Called before solving too, so that nobody waits for an answer that cannot be saved."""
    try:
        folder = path.resolve().parent
        usable = folder.is_dir() and (path.is_file() or not path.exists())
    except (OSError, RuntimeError):
        usable = False
    if not usable:
        raise XlbipError(
            "bad_file", f"{path} cannot be written. Name a file in an existing folder."
        )
    elsewhere = "or write a copy with -o."
    if not os.access(folder, os.W_OK):
        raise XlbipError(
            "bad_file", f"The folder {folder} is read-only. Allow writing to it, {elsewhere}"
        )
    if not path.exists():
        return
    # Excel and LibreOffice mark an open workbook with a file beside it.
    for mark in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.lexists(path.parent / mark):
            raise XlbipError(
                "bad_file",
                f"{path.name} is open in another program. Close it there (if it is closed, delete "
                f"{mark}), {elsewhere}",
            )
    if not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise XlbipError("bad_file", f"{path.name} is read-only. Allow writing to it, {elsewhere}")


def held_by(path: Path) -> bytes:
    """What to pass as `expected` later. A file that is not there holds nothing."""
    try:
        return path.read_bytes()
    except OSError:
        return b""


def replace_file(path: Path, data: bytes, expected: bytes | None = None) -> None:
    """`expected` is what the file held when work began; if it holds anything else, it stays."""
    check_writable(path)
    target = path.resolve()
    stem = f".xlbip-{hashlib.sha256(os.fsencode(target.name.casefold())).hexdigest()[:12]}"
    draft = target.with_name(f"{stem}-{uuid.uuid4().hex[:12]}.tmp")
    try:
        with draft.open("xb") as file:
            _copy_access(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with _locked(target.with_name(f"{stem}.lock")):
            if not draft.exists() or (expected is not None and held_by(target) != expected):
                raise XlbipError(
                    "bad_file",
                    f"{path.name} was changed while xlbip worked, so nothing was written. "
                    "Run again.",
                )
            draft.replace(target)
            # Drafts of runs that were killed, or that have now been overtaken.
            for other in target.parent.glob(f"{stem}-*.tmp"):
                _discard(other)
    except OSError as error:
        raise XlbipError(
            "bad_file" if isinstance(error, PermissionError) else "write_failed",
            f"{path.name} could not be written ({error.strerror}) and is unchanged. Close it in "
            "other programs and check the disk's space, or write a copy elsewhere with -o.",
        ) from None
    finally:
        _discard(draft)


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _copy_access(target: Path, draft: Path) -> None:
    """As far as the file system and our rights allow."""
    with suppress(OSError):
        old = target.stat()
        draft.chmod(stat.S_IMODE(old.st_mode))
        if hasattr(os, "chown"):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)


@contextmanager
def _locked(lock: Path) -> Iterator[None]:
    """A file serves as the lock, because that works on every system and on shared drives."""
    since = time.monotonic()
    while True:
        try:
            lock.touch(exist_ok=False)
            break
        except FileExistsError:
            if time.monotonic() - since > STALE_SECONDS:
                lock.unlink(missing_ok=True)
                since = time.monotonic()
            time.sleep(0.01)
    try:
        yield
    finally:
        _discard(lock)
