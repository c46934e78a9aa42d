"""The workbooks that come with xlbip.

Each module here that has `build() -> bytes` is one. After adding or changing one, or changing the
Main sheet, run `python -m xlbip.examples` to bring `workbook_template/` up to date.
"""
