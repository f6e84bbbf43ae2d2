"""The `fair-assign` command. Heavy libraries are imported only once a command runs."""

import atexit
import gc
import importlib
from typing import Any

import click

from fair_assign_plugin import __version__
from fair_assign_plugin.cli.console import one_line_errors, one_line_warnings

# Each is a module of this package that defines a command of its own name.
_COMMANDS = ("solve", "audit", "repair", "exists", "compare", "bench", "datasets", "compile")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(
            importlib.import_module(f"{__name__}.{cmd_name}"), cmd_name
        )
        return command

    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        with one_line_errors():
            return super().make_context(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with one_line_errors(), one_line_warnings():
            return super().invoke(ctx)


@click.group(
    "fair-assign",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="fair-assign")
def main() -> None:
    """Share requests among drivers with certified fairness, and route them cheaply.

    For a first plan, run: fair-assign solve sample
    """
    # At exit, collecting the objects of Numba's compiler would take a noticeable moment.
    atexit.register(gc.freeze)
