"""`fair-assign datasets`: list, fetch and generate instances."""

from pathlib import Path

import click

from fair_assign_plugin.adapters.whole_files import require_writable, write_whole
from fair_assign_plugin.cli import console, options
from fair_assign_plugin.datasets import download, sets


@click.group()
def datasets() -> None:
    """List, fetch and generate benchmark instances."""


@datasets.command("list")
@click.argument("name", metavar="[SET]", required=False)
def list_sets(name: str | None) -> None:
    """Show the sets and their authors, or the files of one SET."""
    if name:
        files = sets.expected_files(name)
        rows = [(file.name, "yes" if file.is_file() else "no") for file in files]
        console.table(("File", "On disk"), rows, left=2)
        console.say("", f"Folder: {files[0].parent}", f"Credit: {sets.find_set(name).credit}")
        return
    console.table(
        ("Set", "Content", "Credit", "Instances", "On disk"),
        [(one.name, one.description, one.credit, *sets.holdings(one.name)) for one in sets.SETS],
        left=3,
    )
    console.say(
        "",
        f"Public sets come from github.com/{download.REPOSITORY}, commit {download.COMMIT[:7]}.",
        f"Cache: {download.cache_folder()}",
    )


@datasets.command()
@click.argument("names", metavar="SET...", nargs=-1, required=True)
@click.option(
    "--out",
    type=options.TEXT,
    metavar="DIR",
    help="Also copy the files into DIR. Several sets get a folder each.",
)
def fetch(names: tuple[str, ...], out: str | None) -> None:
    """Download sets into the cache, once, and verify them.

    To get your own copy of the bundled files: fair-assign datasets fetch samples --out DIR
    """
    chosen = [sets.find_set(name) for name in names]
    for data_set in chosen:
        with console.counter(f"Fetching {data_set.name}") as progress:
            files = sets.fetch_set(data_set.name, progress=progress)
        folder = files[0].parent
        if out:
            folder = Path(out, data_set.name) if len(chosen) > 1 else Path(out)
            sets.copy_files(files, folder)
        console.say(f"{data_set.name}: {len(files)} files in {folder}. Credit: {data_set.credit}.")


@datasets.command(context_settings={"show_default": True})
@click.option("--requests", default=60, metavar="N", help="How many requests.")
@click.option("--drivers", default=6, metavar="N", help="How many drivers.")
@click.option("--depots", default=1, metavar="N", help="How many depots.")
@click.option(
    "--mixed/--uniform",
    default=True,
    help="Three kinds of vehicle with compatibilities, or one kind.",
)
@click.option("--time-windows", is_flag=True, help="Add time windows and service times.")
@click.option(
    "--seed",
    default=0,
    type=click.IntRange(min=0),
    metavar="N",
    help="The same seed and options give the same file.",
)
@click.option("--name", help="The instance's NAME. By default, its sizes and seed.")
@click.option(
    "--out",
    type=options.TEXT,
    default="-",
    metavar="FILE",
    help="Where to write; - is standard output.",
)
def generate(
    requests: int,
    drivers: int,
    depots: int,
    mixed: bool,
    time_windows: bool,
    seed: int,
    name: str | None,
    out: str,
) -> None:
    """Write a random VRPLIB instance with values, a mixed fleet and compatibilities."""
    from fair_assign_plugin.datasets import generator

    if out != "-":
        require_writable(out)
    text = generator.generate(
        requests=requests,
        drivers=drivers,
        depots=depots,
        mixed=mixed,
        time_windows=time_windows,
        seed=seed,
        name=name,
    )
    if out == "-":
        click.echo(text.encode(), nl=False)
    else:
        write_whole(out, text)
        console.say(f"Wrote {out}.")
