"""Write `workbook_template/` afresh. Run it from the root of the repository."""

from pathlib import Path

from xlbip.examples.catalogue import names, workbook

if __name__ == "__main__":
    for name in names():
        Path("workbook_template", f"{name}.xlsx").write_bytes(workbook(name))
