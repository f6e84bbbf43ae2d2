"""Runs the Python blocks of a docs page, and holds them to the output that the page shows.

A `python` or `pycon` block that begins with `>>>` is a doctest. Any other `python` block is a
script, and a `text` block straight after it is what it prints. In both, `...` matches anything.
"""

import contextlib
import doctest
import io
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
_FENCED = re.compile(r"^```(\w*)[^\n]*\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


class Block(NamedTuple):
    """`line` is that of the opening fence, and `output` the `text` block straight after, if any."""

    language: str
    code: str
    line: int
    output: str | None


def blocks(page, *languages):
    """The fenced blocks in these languages. `page` is a path from the checkout's root."""
    text = (ROOT / page).read_text(encoding="utf-8")
    fences = list(_FENCED.finditer(text))
    found = []
    for fence, after in zip(fences, [*fences[1:], None], strict=False):
        shown = after and after[1] == "text" and not text[fence.end() : after.start()].strip()
        line = text.count("\n", 0, fence.start()) + 1
        found.append(Block(fence[1], fence[2], line, after[2] if shown else None))
    return [block for block in found if block.language in languages]


def run_page(page, folder=None):
    """Run the blocks in order, in `folder` or an empty one, and return the names they define."""
    found = blocks(page, "python", "pycon")
    assert found, f"{page} has no Python block"
    names = {"__name__": "__main__"}
    with tempfile.TemporaryDirectory() as empty, contextlib.chdir(folder or empty):
        for block in found:
            run = _run_doctest if block.code.startswith(">>>") else _run_script
            run(block, str(ROOT / page), names)
    return names


def _run_script(block, path, names):
    # The blank lines make a traceback point into the page.
    code = compile("\n" * block.line + block.code, path, "exec")
    with contextlib.redirect_stdout(io.StringIO()) as stream:
        exec(code, names)
    printed = stream.getvalue()
    assert block.output is None or doctest.OutputChecker().check_output(
        block.output, printed, _FLAGS
    ), f"{path}, line {block.line}: the page shows\n{block.output}but the block prints\n{printed}"


def _run_doctest(block, path, names):
    test = doctest.DocTestParser().get_doctest(block.code, names, path, path, block.line)
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=_FLAGS)
    result = runner.run(test, out=report.append, clear_globs=False)
    assert not result.failed, "".join(report)
    names.update(test.globs)
