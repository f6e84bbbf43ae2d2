"""The terminal: results go to standard output; progress, warnings and errors to standard error."""

import os
import re
import shutil
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import (
    AbstractContextManager,
    contextmanager,
    nullcontext,
    redirect_stdout,
    suppress,
)
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import click

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.notices import COMPILING
from fair_assign_plugin.model.progress import Listener, Progress

if TYPE_CHECKING:
    import rich.progress

# Control codes, line separators and the marks that reverse the direction of text.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_STAGES = {
    "tiles": "Preparing the map",
    "roads": "Finding roads",
    "compile": "Compiling",
    "assign": "Assigning",
    "route": "Routing",
}
_UNLIMITED_WIDTH = 1_000_000
INTERRUPTED = 130  # the status by which shells know Ctrl-C


def safe(text: object) -> str:
    """One line that a terminal shows as it is: control codes are spelled out."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], str(text))


def say(*lines: object) -> None:
    """Print lines of the result, or else an empty one. A terminal gets them broken at spaces."""
    if sys.stdout and sys.stdout.isatty():
        lines = tuple(part for line in lines for part in _wrapped(safe(line)))
    _print(lines, sys.stdout)


def verbatim(text: str) -> None:
    """Print a result whose lines must stay whole."""
    _print(text.splitlines(), sys.stdout)


def aside(active: bool) -> AbstractContextManager[object]:
    """If active, results go to standard error: standard output is taken by a file's content."""
    return redirect_stdout(sys.stderr) if active else nullcontext()


def tell(message: object) -> None:
    """Print a line about the run. A reader who has gone does not stop the work."""
    try:
        _print([message], sys.stderr)
    except BrokenPipeError:
        _discard(sys.stderr)


def warn(message: object) -> None:
    """Print a warning."""
    tell(f"Warning: {message}")


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> None:
    """Print a table, never cut or wrapped. The first `left` columns are text, the rest numbers."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table(
        box=box.SIMPLE_HEAD, safe_box=True, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )
    for column, header in enumerate(headers):
        grid.add_column(Text(safe(header)), justify="left" if column < left else "right")
    for row in rows:
        grid.add_row(*(Text(safe(cell)) for cell in row))
    lines = Console(width=_UNLIMITED_WIDTH, height=1).render_lines(grid, pad=False)
    _print(("".join(segment.text for segment in line).rstrip() for line in lines), sys.stdout)


@contextmanager
def progress() -> Iterator[Listener]:
    """A listener for a run. It announces compilation, and draws a bar on a terminal."""
    announced = False
    with _bar() as bar:
        task = bar.add_task("Starting", total=1, detail="") if bar else None

        def listen(news: Progress) -> None:
            nonlocal announced
            if news.stage == "compile" and not announced:
                announced = True
                tell(COMPILING)
            if bar and task is not None:
                detail = "" if news.cost is None else f"cost {news.cost:,.0f}"
                bar.update(
                    task, description=_STAGES[news.stage], completed=news.fraction, detail=detail
                )

        yield listen


@contextmanager
def counter(description: str) -> Iterator[Callable[[int, int], None]]:
    """A function of (done, total) that draws a bar on a terminal."""
    with _bar() as bar:
        task = bar.add_task(safe(description), total=None, detail="") if bar else None

        def count(done: int, total: int) -> None:
            if bar and task is not None:
                bar.update(task, completed=done, total=total, detail=f"{done:,} of {total:,}")

        yield count


@contextmanager
def one_line_warnings() -> Iterator[None]:
    """Show the library's Python warnings as our own, without a place in its source."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warn(message)
        yield


@contextmanager
def one_line_errors() -> Iterator[None]:
    """Turn whatever a user can cause into one line on standard error and an exit status."""
    try:
        yield
    except click.exceptions.NoArgsIsHelpError:
        raise
    except click.UsageError as error:
        hint = f" See '{error.ctx.command_path} --help'." if error.ctx else ""
        message = " ".join(error.format_message().split())
        if _is_second_sheet(message, error.ctx):
            message += "; a sheet of drivers goes after --fleet."
        raise _Refusal(message + ("." if message.endswith(")") else "") + hint) from error
    except InputError as error:
        raise _Refusal(str(error)) from error
    except (KeyboardInterrupt, click.Abort) as error:
        tell("Interrupted.")
        raise click.exceptions.Exit(INTERRUPTED) from error
    except MemoryError as error:
        raise _Refusal("this problem does not fit in memory") from error
    except BrokenPipeError as error:
        _discard(sys.stdout)
        raise _Refusal("standard output was closed before the result was printed") from error
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        raise _Refusal(f"{place}{error.strerror or error}") from error


class _Refusal(click.ClickException):
    exit_code = 2

    def show(self, file: IO[Any] | None = None) -> None:
        tell(f"Error: {self.message}")


def _wrapped(line: str) -> list[str]:
    return textwrap.wrap(
        line,
        shutil.get_terminal_size().columns,
        subsequent_indent="    " if line.startswith(" ") else "",
        break_long_words=False,
        break_on_hyphens=False,
    ) or [""]


def _print(lines: Iterable[object], stream: IO[str] | None) -> None:
    if stream is None:
        return
    encoding = getattr(stream, "encoding", None) or "utf-8"
    text = "\n".join(map(safe, lines)).encode(encoding, "backslashreplace").decode(encoding)
    print(text, file=stream, flush=True)


def _discard(stream: IO[str]) -> None:
    """Point a broken stream at nothing, or Python fails on it once more as it exits."""
    with suppress(OSError, ValueError), Path(os.devnull).open("w") as nothing:
        os.dup2(nothing.fileno(), stream.fileno())


@contextmanager
def _bar() -> Iterator["rich.progress.Progress | None"]:
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.fields[detail]}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    ) as bar:
        yield bar


def _is_second_sheet(message: str, ctx: click.Context | None) -> bool:
    takes_fleet = ctx is not None and any("--fleet" in each.opts for each in ctx.command.params)
    is_sheet = message.lower().endswith((".csv)", ".tsv)", ".xlsx)"))
    return takes_fleet and is_sheet and message.startswith("Got unexpected extra argument (")
