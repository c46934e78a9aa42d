"""The manual's Python and shell examples run, and its links lead somewhere."""

import re

import pytest

from tests.support.books import xlbip
from tests.support.needs import ROOT

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


@pytest.mark.parametrize("name", PAGES)
def test_page(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = PAGES[name].read_text(encoding="utf-8"), {}
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, names)
    for block in re.findall(r"```sh\n(.*?)```", text, re.DOTALL):
        for line in block.splitlines():
            assert xlbip(*line.split()[1:])["exit"] == 0, line
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (PAGES[name].parent / target).exists(), target
