"""A workbook that is open in Excel: read as a `Snapshot`, and written from `Edits`."""
