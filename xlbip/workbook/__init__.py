"""What a workbook holds, and the edits that an action makes to it."""
