"""What a workbook's owner has put in place against changes, and what writing does to it."""

from xlbip.model.errors import XlbipError
from xlbip.workbook.edits import Edits
from xlbip.workbook.files.package import Package, sheet_links, tag
from xlbip.workbook.snapshot import Snapshot


def refuse_signed(package: Package) -> None:
    if package.linked("", "origin"):
        raise XlbipError(
            "bad_file",
            f"{package.title} is digitally signed, and any change would void the signature. "
            "Write an unsigned copy with -o.",
        )


def drop_signature(package: Package) -> list[str]:
    """Excel would report it as invalid. Returns what to tell the user."""
    if not package.linked("", "origin"):
        return []
    package.unlink("", "origin")
    return ["The copy does not carry the workbook's digital signature."]


def protection_notes(package: Package, snapshot: Snapshot, edits: Edits) -> list[str]:
    notes, tabs = [], sheet_links(package)
    for name in sorted({cell.sheet for cell in edits.cells} - edits.pages.keys()):
        guard = package.edit(tabs[name].part).find(tag("sheetProtection"))
        if guard is not None and guard.get("sheet") in ("1", "true"):
            notes.append(
                f"The sheet '{name}' is protected. xlbip wrote to its decision cells, and it is "
                "still protected."
            )
    guard = package.read(package.workbook).find(tag("workbookProtection"))
    locked = guard is not None and guard.get("lockStructure") in ("1", "true")
    if locked and edits.pages.keys() - snapshot.sheets.keys():
        notes.append(
            "The workbook's structure is protected. xlbip added its own sheets, and it is still "
            "protected."
        )
    return notes
