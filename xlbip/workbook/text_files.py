"""Find and decode a text file, however it was saved."""

import codecs
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from xlbip.model.errors import XlbipError

_MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp874", "cp932", "cp936", "cp949", "cp950", "cp850", "mac-roman"),
)


def in_any_case(path: Path) -> Path | None:
    """The file of this name; failing that, the one that differs in letter case alone."""
    try:
        if path.exists():
            return None if path.is_dir() else path
        wanted = path.name.casefold()
        found = sorted(p for p in path.parent.iterdir() if p.name.casefold() == wanted)
    except (OSError, ValueError):
        return None
    if len(found) > 1:
        raise XlbipError(
            "bad_input",
            f"Both {found[0].name} and {found[1].name} could be {path.name}. Keep one of them.",
        )
    return found[0] if found else None


def decode(data: bytes, expected: Iterable[str] = ()) -> str | None:
    """None if it is not text. A file names no code page: the one that shows `expected` wins."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
        if 4 * data.count(0) < len(data):
            return None
    try:
        text = data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding:
            return None
        text = _from_code_page(data, [word for word in set(expected) if not word.isascii()][:50])
    # DOS programs end a file with Ctrl-Z.
    return None if "\0" in text else text.rstrip("\x1a")


def _from_code_page(data: bytes, words: list[str]) -> str:
    def shown(page: str) -> int:
        count = 0
        for word in words:
            with suppress(UnicodeEncodeError):
                count += word.encode(page) in data
        return count

    return data.decode(max(_CODE_PAGES, key=shown), errors="replace")
