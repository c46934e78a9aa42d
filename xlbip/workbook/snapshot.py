"""A workbook as an action sees it, whether it is a file or open in Excel."""

from dataclasses import dataclass
from pathlib import Path

from xlbip.formulas.book import Book

#: The first cell of a sheet that holds a backup.
BACKUP_MARK = "xlbip backup"


@dataclass(frozen=True, eq=False, kw_only=True)
class Snapshot(Book):
    #: Where the optional CSV inputs may lie. None for a workbook that has no local folder.
    folder: Path | None = None
    #: Chart sheets and the like: they hold no cells, but their names are taken.
    other_tabs: tuple[str, ...] = ()

    @property
    def backup_sheets(self) -> list[str]:
        """Their formulas only follow cells around; no result depends on them."""
        return [name for name, s in self.sheets.items() if s.values.get((1, 1)) == BACKUP_MARK]
