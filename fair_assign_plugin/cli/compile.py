"""`fair-assign compile`."""

import click

from fair_assign_plugin.cli import console


@click.command(short_help="Compile the search now, as for a container image.")
def compile() -> None:
    """Compile the search for every kind of problem, so that no later run waits for it.

    The result also works on another CPU of the same architecture, so it can be part of a
    container image.
    """
    from fair_assign_plugin.search import compiling

    with console.counter("Compiling"):
        folder = compiling.compile_all(None)
    console.say(f"The compiled search is in {folder}")
