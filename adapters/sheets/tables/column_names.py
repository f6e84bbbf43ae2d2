"""What the user says their own titles mean: the `columns` keyword."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from fair_assign_plugin.adapters.sheets.tables.vocabulary import Meaning, Vocabulary, key
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError

ColumnNames: TypeAlias = Mapping[str, Any] | Sequence[str] | str | None

IGNORE, NOTE = "ignore", "note"
FLAG = "flag:"  # the field of a yes/no column is this, then its skill
NAMED = -1  # the rank of a meaning that the user gave
_SHEETS = ("requests", "drivers")


def meanings_for(columns: ColumnNames, sheet: str) -> dict[str, str]:
    """By a title's key, its meaning on the sheet of "requests" or of "drivers".

    A title holds for both sheets, unless it is written as "drivers.Van".
    """
    general: dict[str, str] = {}
    own: dict[str, str] = {}
    for title, meaning in _pairs(columns):
        prefix, dot, rest = title.partition(".")
        if not dot or prefix.strip().casefold() not in _SHEETS:
            general[title_key(title)] = meaning
        elif prefix.strip().casefold() == sheet:
            own[title_key(rest)] = meaning
    return general | own


def title_key(title: str) -> str:
    """What is compared of a title that the user names."""
    return key(title) or title.strip()


def understood(meaning: str, vocabulary: Vocabulary) -> Meaning | None:
    """A meaning is one of our titles, "skill NAME", "note" or "ignore"."""
    word, _, skill = " ".join(meaning.casefold().replace(":", " ").split()).partition(" ")
    if word in (IGNORE, NOTE) and not skill:
        return Meaning(word, "", NAMED)
    if found := vocabulary.meaning(meaning):
        return found._replace(rank=NAMED)
    return Meaning(FLAG + skill, "", NAMED) if word in ("skill", "needs") and skill else None


def option(title: str, meaning: str) -> str:
    """The option that gives a column this meaning, for a message."""
    return f"--column {quoted_whole(title + '=' + meaning)}"


def quoted_whole(text: str) -> str:
    """Text in quotes, on one line, and long enough to be copied."""
    return '"' + "".join(c if c.isprintable() and c != '"' else " " for c in text[:120]) + '"'


def _pairs(columns: ColumnNames) -> list[tuple[str, str]]:
    pairs: list[tuple[Any, Any]] = []
    if isinstance(columns, Mapping):
        for title, meaning in columns.items():
            if title in _SHEETS and isinstance(meaning, Mapping):
                pairs += [(f"{title}.{inner}", text) for inner, text in meaning.items()]
            else:
                pairs.append((title, meaning))
    elif isinstance(columns, str | list | tuple):
        for text in [columns] if isinstance(columns, str) else columns:
            if not isinstance(text, str) or "=" not in text:
                raise InputError(f'--column takes "TITLE=MEANING", not {quoted(str(text))}')
            pairs.append(text.rpartition("=")[::2])
    elif columns is not None:
        raise InputError(f"columns maps titles to meanings; got {type(columns).__name__}")
    for title, meaning in pairs:
        if not (isinstance(title, str) and isinstance(meaning, str) and meaning.strip()):
            raise InputError(
                f'the column {quoted(str(title))} needs a meaning, such as "weight" or "ignore"'
            )
    return pairs
