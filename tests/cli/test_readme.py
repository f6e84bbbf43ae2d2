"""The README runs as it is written."""

import re
import shlex
from pathlib import Path

import pytest

from support import pages
from support.commands import run

TEXT = (pages.ROOT / "README.md").read_text(encoding="utf-8")


def commands():
    """Each command of the blocks, the prose and the caption, with the exit status it claims."""
    lines = [line for block in pages.blocks("README.md", "sh") for line in block.code.splitlines()]
    for line in (*lines, *re.findall(r"`(fair-assign [^`]+)`", TEXT)):
        for command in line.split("&&"):
            program, *words = shlex.split(command, comments=True)
            if program not in ("pip", "pytest"):
                assert program == "fair-assign"
                yield words, int(line.endswith("exit status 1"))


def test_the_commands_run_in_order_and_write_their_files():
    ran = set()
    for words, status in commands():
        steps = ("--iterations", 500) if words[0] in ("solve", "repair", "compare") else ()
        assert run(*words, *steps, status=status).stdout
        if "--out" in words:
            assert Path(words[words.index("--out") + 1]).exists()
        ran.add(words[0])
    assert ran >= {"solve", "audit", "repair", "compare"}


def test_the_python_makes_a_fair_and_valid_plan():
    plan = pages.run_page("README.md")["plan"]
    assert plan.certificate.fair and plan.valid


@pytest.mark.parametrize(("instance", "explained"), [("sample", True), ("sample-uniform", False)])
def test_a_first_plan_says_why_unlike_drivers_earn_unlike_sums(instance, explained):
    printed = run("solve", instance, "--method", "paper").stdout
    assert ("Could serve" in printed) == explained
