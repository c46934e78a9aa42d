"""LibreOffice over UNO: the independent recalculator, editor and renderer."""

import os
import shutil
import signal
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress

DEBIAN_PACKAGES = "/usr/lib/python3/dist-packages"


def import_uno():
    """The module, or None. Debian builds it for its own Python, so the versions must match."""
    sys.path.append(DEBIAN_PACKAGES)
    try:
        import uno
    except (ImportError, SystemError):
        return None
    finally:
        sys.path.remove(DEBIAN_PACKAGES)
    return uno if shutil.which("soffice") else None


class Office:
    def __init__(self, profile):
        self.uno = import_uno()
        pipe = f"pipe,name=xlbip{uuid.uuid4().hex};urp;"
        self._process = subprocess.Popen(
            [
                *("soffice", "--headless", "--norestore", f"--accept={pipe}"),
                f"-env:UserInstallation={profile.as_uri()}",
            ],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        local = self.uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        for _ in range(600):
            with suppress(Exception):
                context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                self.desktop = context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
                return
            time.sleep(0.1)
        self.quit()
        raise RuntimeError("LibreOffice did not start")

    def quit(self):
        os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()

    def _properties(self, **values):
        made = [self.uno.createUnoStruct("com.sun.star.beans.PropertyValue") for _ in values]
        for item, (name, value) in zip(made, values.items(), strict=True):
            item.Name, item.Value = name, value
        return tuple(made)

    @contextmanager
    def open(self, path):
        """The document, fully recalculated."""
        settings = self._properties(Hidden=True)
        document = self.desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, settings)
        try:
            document.calculateAll()
            yield document
        finally:
            document.close(True)

    def save(self, document, path):
        kind = "calc_pdf_Export" if path.suffix == ".pdf" else "Calc MS Excel 2007 XML"
        document.storeToURL(path.as_uri(), self._properties(FilterName=kind))


def cell_of(document, address):
    """`address` as in reports: Sheet!B7."""
    sheet, _, cell = address.rpartition("!")
    return document.Sheets.getByName(sheet).getCellRangeByName(cell)
