"""The examples in the docstrings and on the pages run as written."""

import doctest
import importlib
import re

import pytest

import fair_assign_plugin as fa
from support.pages import ROOT, run_page

MODULES = [
    ".".join(["fair_assign_plugin", *path.relative_to(ROOT).with_suffix("").parts])
    .replace("fair_assign_plugin.fair_assign_plugin", "fair_assign_plugin")
    .removesuffix(".__init__")
    for folder in ("fair_assign_plugin", "adapters", "datasets")
    for path in sorted((ROOT / folder).rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("module", MODULES)
def test_docstrings(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = doctest.testmod(importlib.import_module(module), verbose=False)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("page", ["docs/fairness.md", "docs/python.md"])
def test_pages(page):
    assert run_page(page)["fa"] is fa


@pytest.mark.parametrize("name", fa.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(fa, name).__doc__
    assert re.search(rf"`(fa\.)?{name}\b", (ROOT / "docs/python.md").read_text(encoding="utf-8"))
