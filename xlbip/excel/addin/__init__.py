"""The add-in: built from the text here and from the installed xlwings, and installed."""
