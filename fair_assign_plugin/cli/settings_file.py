"""`--settings FILE`: a TOML file of options that stay the same from day to day."""

import tomllib
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import click

from fair_assign_plugin.adapters.text import quoted, read_text, source_name
from fair_assign_plugin.cli.value_types import File
from fair_assign_plugin.errors import InputError

_COLUMNS = "columns"


def defaults_from(path: str, ctx: click.Context) -> dict[str, Any]:
    """The file's values for the running command, by the name of its parameter.

    A table named after the command overrides the keys at the top, which are for every command
    that has them.
    """
    name, document = source_name(path), _parsed(path)
    commands = _options_by_command(ctx)
    tables = {key: document.pop(key) for key in commands if isinstance(document.get(key), dict)}
    _require_known(document, {key for known in commands.values() for key in known}, name)
    for command, table in tables.items():
        _require_known(table, set(commands[command]), f"{name}, [{command}]")

    defaults: dict[str, Any] = {}
    own = _options_of(ctx.command)
    for key, value in (*document.items(), *tables.get(ctx.command.name or "", {}).items()):
        if option := own.get(_spelled(key)):
            try:
                typed = _as_typed(option, _spelled(key), value, Path(path).parent)
                option.type_cast_value(ctx, typed)
            except click.BadParameter as error:
                raise InputError(f"{name}, {key}: {error.message}") from error
            earlier = defaults.get(_COLUMNS, []) if option.name == _COLUMNS else None
            defaults[option.name or ""] = earlier + typed if earlier else typed
    return defaults


def _parsed(path: str) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{source_name(path)}: not valid TOML: {error}; "
            'lines are like profit = "hours", and a title with spaces or signs is in quotes'
        ) from error


def _spelled(key: str) -> str:
    return key.lower().replace("_", "-").removeprefix("--")


def _options_of(command: click.Command) -> dict[str, click.Option]:
    """By each of their long names."""
    options = {
        _spelled(flag): param
        for param in command.params
        if isinstance(param, click.Option) and param.expose_value
        for flag in (*param.opts, *param.secondary_opts)
    }
    if "column" in options:
        options[_COLUMNS] = options["column"]
    return options


def _options_by_command(ctx: click.Context) -> dict[str, dict[str, click.Option]]:
    group = ctx.find_root().command
    if not isinstance(group, click.Group):
        return {group.name or "": _options_of(group)}
    commands = {name: group.get_command(ctx, name) for name in group.list_commands(ctx)}
    return {name: _options_of(command) for name, command in commands.items() if command}


def _require_known(table: Mapping[str, Any], known: set[str], place: str) -> None:
    for key in table:
        if _spelled(key) not in known:
            near = get_close_matches(_spelled(key), sorted(known), n=1)
            hint = f'did you mean "{near[0]}"?' if near else "the keys are the options of --help"
            raise InputError(f"{place}: {quoted(key)} is no option; {hint}")


def _as_typed(option: click.Option, key: str, value: Any, folder: Path) -> Any:
    """The value as the command line would give it."""
    if option.is_flag:
        if not isinstance(value, bool):
            raise click.BadParameter("expected true or false, without quotes")
        return value != (f"--{key}" in option.secondary_opts)
    texts = list(_texts(value))
    if isinstance(option.type, File):
        texts = [option.type.within(folder, text) for text in texts]
    return texts if option.multiple else ",".join(texts)


def _texts(value: Any) -> Iterator[str]:
    """A list gives its items, and a table gives KEY=VALUE for each."""
    if isinstance(value, dict):
        yield from (f"{key}={_text(item)}" for key, item in value.items())
    else:
        yield from map(_text, value if isinstance(value, list) else [value])


def _text(value: Any) -> str:
    if isinstance(value, bool | list | dict):
        kind = {bool: "true or false", list: "a list", dict: "a table"}[type(value)]
        raise click.BadParameter(
            f"found {kind} where text or a number belongs; "
            "options stand above the first [table], and a title with a dot is in quotes"
        )
    return str(value)
