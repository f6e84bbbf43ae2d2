"""A command whose --help lists its options by subject, and that prints one result."""

from typing import Any

import click

_OTHERS = "Options"
# An option that is not named here is listed under _OTHERS.
_SUBJECTS = {
    "What is fair": (
        *("fairness", "notion", "profit", "shares", "pay", "carry", "absence"),
        *("tolerance", "max-price", "keep-limits"),
    ),
    "Fleet and travel": ("drivers", "roster", "reloads", "cost-per-hour", "roads", "rounding"),
    "Sheets": (
        *("fleet", "depot", "column", "date", "timezone"),
        *("matrix", "durations", "speed", "decimal", "encoding"),
    ),
    "Search": ("time-limit", "iterations", "seed", "threads", "method", "router"),
}
_SUBJECT_OF = {f"--{name}": title for title, names in _SUBJECTS.items() for name in names}


class Command(click.Command):
    def invoke(self, ctx: click.Context) -> Any:
        if ctx.params.get("as_json") and "-" in ctx.params.get("out", ()):
            raise click.UsageError("--json and --out - both print the result; give one.", ctx)
        return super().invoke(ctx)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {title: [] for title in (_OTHERS, *_SUBJECTS)}
        for param in self.get_params(ctx):
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                sections[_SUBJECT_OF.get(param.opts[0], _OTHERS)].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=24)
