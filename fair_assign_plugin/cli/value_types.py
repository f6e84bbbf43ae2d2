"""The kinds of value that options take."""

import math
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import click

from fair_assign_plugin.errors import InputError

_PROFILE = re.compile(r"([\w -]+=)?(.*)", re.DOTALL)

if TYPE_CHECKING:
    _Type: TypeAlias = click.ParamType[Any]
else:
    _Type = click.ParamType  # not generic in every click that we support


class Bounded(_Type):
    """A finite number in a range. Unlike click's ranges, it keeps its bounds out of the help."""

    name = "number"

    def __init__(self, bounds: click.IntRange | click.FloatRange) -> None:
        self.bounds = bounds

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        kind = click.INT if isinstance(self.bounds, click.IntRange) else click.FLOAT
        number: Any = kind.convert(value, param, ctx)
        if isinstance(number, float) and not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return self.bounds.convert(number, param, ctx)


class Filled(_Type):
    """Text that is not empty, as it is where a script's variable was never set."""

    name = "text"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "":
            self.fail("it is empty.", param, ctx)
        return value


class Instance(Filled):
    """A path or a sample. The readers judge it, unless it looks like a sample's name mistyped."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if super().convert(value, param, ctx) and not os.path.lexists(value):
            from difflib import get_close_matches

            from fair_assign_plugin.datasets.samples import RECIPES, sample_path

            if not sample_path(value) and (near := get_close_matches(value, RECIPES, cutoff=0.7)):
                raise InputError(f'{value}: there is no such file; did you mean "{near[0]}"?')
        return value


class Percentage(Bounded):
    """A number, perhaps with a per cent sign."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(str(value).removesuffix("%"), param, ctx)


class DriverCount(Bounded):
    """A number of drivers, or the word "needed"."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if str(value).lower() == "needed":
            return "needed"
        if not re.fullmatch(r"\s*[-+]?\d+\s*", str(value)):
            self.fail(f"{value!r} is neither a whole number nor 'needed'.", param, ctx)
        return super().convert(value, param, ctx)


class File(Filled):
    """A path. In a settings file, it starts from that file's folder."""

    def within(self, folder: Path, text: str) -> str:
        from fair_assign_plugin.datasets.samples import sample_path

        sample = sample_path(text) and not (folder / text).exists()
        return text if text in ("", "-") or sample else str(folder / text)


class MeasureOrFile(File):
    """The name of a measure, in any case, or a path."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        typed = super().convert(value, param, ctx)
        return typed.lower() if _is_measure(typed) and not os.path.lexists(typed) else typed

    def within(self, folder: Path, text: str) -> str:
        return text if _is_measure(text) else super().within(folder, text)


class FileByProfile(File):
    """A path or a URL, perhaps after "PROFILE=". Several such are parted by commas."""

    def within(self, folder: Path, text: str) -> str:
        parts = []
        for part in re.split(r",(?=[\w -]+=)", text):
            profile, place = next(_PROFILE.finditer(part)).groups("")
            parts.append(profile + (place if "://" in place else super().within(folder, place)))
        return ",".join(parts)


def _is_measure(text: str) -> bool:
    from fair_assign_plugin.model.given.measures import MEASURES

    return text.lower() in MEASURES
