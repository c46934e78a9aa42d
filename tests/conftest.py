import pytest

from tests.support.books import write_projects
from tests.support.needs import require
from tests.support.office import Office, import_uno


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    require(import_uno(), "LibreOffice with UNO for this Python is not installed")
    running = Office(tmp_path_factory.mktemp("office"))
    yield running
    running.quit()


@pytest.fixture
def projects(tmp_path):
    return write_projects(tmp_path / "projects.xlsx")


@pytest.fixture(autouse=True)
def _tracebacks(monkeypatch):
    monkeypatch.setenv("XLBIP_DEBUG", "1")
