"""Unpack a workbook within limits, and tell what to do with a file of another kind."""

import io
import zipfile
import zlib

from xlbip.model.errors import XlbipError

MOST_BYTES = 500_000_000
MOST_PARTS = 50_000
SAVE_AS = "Open it in Excel and use File > Save As with the type Excel Workbook (.xlsx)."
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def too_large(title: str, excess: str) -> XlbipError:
    return XlbipError(
        "too_large",
        f"{title} is too large: {excess}. Copy the model and the sheets that it reads to a new "
        "workbook.",
    )


def other_kind(title: str, kind: str, remedy: str = SAVE_AS) -> XlbipError:
    return XlbipError("bad_file", f"{title} is {kind}, which xlbip does not read. {remedy}")


def unpack(data: bytes, title: str) -> dict[str, bytes]:
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") not in data:
            raise other_kind(title, "in the Excel 97-2003 format (.xls)")
        raise other_kind(
            title,
            "encrypted with a password or a sensitivity label",
            "In Excel, clear the password under File > Info > Protect Workbook > Encrypt with "
            "Password, and save a copy as .xlsx.",
        )
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = _parts(archive, title)
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError),
        *(RuntimeError, ValueError, OverflowError),
    ):
        raise _no_archive(data, title) from None
    if b"opendocument" in parts.get("mimetype", b""):
        raise other_kind(
            title,
            "an OpenDocument file (.ods)",
            f"{SAVE_AS} Then check that Data > Solver shows the model.",
        )
    return parts


def _parts(archive: zipfile.ZipFile, title: str) -> dict[str, bytes]:
    items = archive.infolist()
    if len(items) > MOST_PARTS:
        raise too_large(title, f"it has more than {MOST_PARTS:,} parts")
    if sum(item.file_size for item in items) > MOST_BYTES:
        raise too_large(title, f"it unpacks to more than {MOST_BYTES // 10**6} MB")
    parts = {}
    for item in items:
        if item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NotImplementedError  # Excel reads no others, and they unpack without bound
        with archive.open(item) as file:
            # Never more than it declares, which need not be true.
            parts[item.filename.replace("\\", "/")] = file.read(item.file_size + 1)
    return parts


def _no_archive(data: bytes, title: str) -> XlbipError:
    if not data or data.startswith(b"PK"):
        state = "damaged or incomplete" if data else "empty"
        return XlbipError(
            "bad_file",
            f"{title} is {state}. If it is still being saved or copied, wait; otherwise use an "
            "earlier copy, or File > Open > Open and Repair in Excel.",
        )
    return XlbipError(
        "bad_file",
        f"{title} is not an .xlsx or .xlsm workbook, nor named as an .lp or .mps file. {SAVE_AS}",
    )
