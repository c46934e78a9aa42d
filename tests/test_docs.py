"""The manual's Python examples run, and its links lead somewhere."""

import re

import pytest

from tests.support.needs import ROOT

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


@pytest.mark.parametrize("name", PAGES)
def test_page(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = PAGES[name].read_text(encoding="utf-8"), {}
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, names)
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (PAGES[name].parent / target).exists(), target
