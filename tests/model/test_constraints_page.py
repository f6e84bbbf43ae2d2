"""The page on constraints: its example runs, and its keywords exist."""

import inspect
import re

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.vrplib import keywords
from support.pages import ROOT, run_page

PAGE = "docs/constraints.md"


def test_the_example_prints_what_the_page_shows():
    assert not run_page(PAGE)["day"].violations


def test_the_table_names_real_keywords_and_arguments():
    lines = (ROOT / PAGE).read_text(encoding="utf-8").splitlines()
    rows = [line.split("|") for line in lines if line.count("|") == 6][2:]
    in_files = {word for row in rows for word in re.findall(r"`([A-Z]+_[A-Z_]+)`", row[3])}
    in_arrays = {word for row in rows for word in re.findall(r"`([a-z_]+)`", row[5])}
    assert in_files and in_files <= keywords.SECTIONS | keywords.SPECIFICATIONS
    assert in_arrays and in_arrays <= set(inspect.signature(fa.from_arrays).parameters)
