"""Splits VRPLIB text into a Document, however it was typed, and refuses unknown keywords."""

import re
from collections.abc import Iterator

from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.adapters.vrplib import keywords
from fair_assign_plugin.adapters.vrplib.document import NUMBER, Document, Line, Section
from fair_assign_plugin.adapters.vrplib.matrices import require_matrix_size
from fair_assign_plugin.adapters.vrplib.tables import END_MARK
from fair_assign_plugin.model import size_limits

_SIZE_LIMITS = {"DIMENSION": size_limits.MAX_LOCATIONS, "VEHICLES": size_limits.MAX_DRIVERS}

_HEADING = re.compile(r"([a-z]\w{0,80}_section)\s*(?::\s*)?((?:[-+.\d].*)?)", re.I | re.ASCII)
_SPECIFICATION = re.compile(r"([a-z]\w{0,80})(?:\s*[:=]\s*(.*)|\s+(\S+))", re.I | re.ASCII)
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_WIDE_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
# In NAME : Depot #2, the sign is part of the name.
_REMARK = re.compile(r"^\s*#.*|#(?!\d).*")


def content_lines(text: str) -> Iterator[Line]:
    """The lines that say something, trimmed and without their # remarks."""
    if not text.isascii():
        text = _WIDE_SPACE.sub(" ", _INVISIBLE.sub("", text)).replace("−", "-")
    for number, match in enumerate(re.finditer(r"^.*", text, re.MULTILINE), 1):
        line = match[0]
        if line := (_REMARK.sub("", line) if "#" in line else line).strip():
            yield Line(number, line)


def scan(text: str, source: str) -> Document:
    """Read the layout. A size past its limit is refused on its own line, before any data."""
    document = Document(source)
    lines = content_lines(text)
    section: Section | None = None
    in_comment = False
    for line in lines:
        if section and not line.text[0].isalpha():
            _add_row(document, section, line)
        elif line.text.upper().rstrip(".:") == "EOF":
            document.closed = True
            _refuse_keywords_after_end(document, lines)
        elif heading := _HEADING.fullmatch(line.text):
            section, in_comment = _open_section(document, line.number, *heading.groups()), False
        elif stated := _specification(line.text, in_comment):
            _add_specification(document, line.number, *stated)
            section, in_comment = None, stated[0] == "COMMENT"
        elif section:
            _add_row(document, section, line)
        elif not in_comment or _begins_with_amount(line.text):
            raise document.error(line.number, _stray(line.text, document))
    if document.sections and not document.closed and stops_mid_line(text):
        _refuse_open_end(document, section, text.count("\n") + 1)
    return document


def stops_mid_line(text: str) -> bool:
    """Whether the last line says something and has no line feed, as in a file that was cut off."""
    return any(content_lines(text[text.rfind("\n") + 1 :]))


def _refuse_open_end(document: Document, last: Section | None, line: int) -> None:
    """A value cut short is still a value, so only a list of depots or a -1 may end such a file."""
    rows = last.rows if last else []
    if last and rows and (last.name == "DEPOT_SECTION" or rows[-1].text == END_MARK):
        return
    cause = "the file stops in this line, with no EOF; is it cut off? If not, add a line EOF"
    raise document.error(line, cause)


def _specification(text: str, in_comment: bool) -> tuple[str, str] | None:
    """The keyword and value, unless the line is a row or goes on with a COMMENT."""
    if not (match := _SPECIFICATION.fullmatch(text)):
        return None
    word, value = match[1], match[2] or match[3] or ""
    keyword = keywords.canonical(word)
    if keyword not in keywords.SPECIFICATIONS:
        shaped_like_keyword = word.isupper() or "_" in word
        numeric = NUMBER.fullmatch(value)
        if match[3] and not (shaped_like_keyword and numeric and not NUMBER.fullmatch(word)):
            return None
        if in_comment and not (shaped_like_keyword or numeric):
            return None
    if keyword not in ("NAME", "COMMENT"):
        value = value.partition("#")[0]
    return keyword, value.strip().strip("\"'").strip()


def _begins_with_amount(text: str) -> bool:
    """A line like DISTANCE 200 km was meant to be read, even where it follows a COMMENT."""
    word, value, *_ = *text.split(maxsplit=2), ""
    stated = word in keywords.SPECIFICATIONS and word not in keywords.REMARKS
    return stated and NUMBER.fullmatch(value) is not None


def _add_specification(document: Document, line: int, keyword: str, value: str) -> None:
    if keyword not in keywords.SPECIFICATIONS:
        raise document.error(line, keywords.refusal(keyword))
    first = document.specifications.setdefault(keyword, Line(line, value))
    if first.text != value and keyword != "COMMENT" and keyword not in keywords.REMARKS:
        raise document.error(line, f"{keyword} has another value on line {first.number}; keep one")
    if keyword in _SIZE_LIMITS:
        document.count(keyword, _SIZE_LIMITS[keyword])


def _open_section(document: Document, line: int, word: str, first_row: str) -> Section:
    name = keywords.canonical(word)
    if name not in keywords.SECTIONS:
        raise document.error(line, keywords.refusal(name))
    if earlier := document.sections.get(name):
        raise document.error(line, f"{name} is already on line {earlier.line}; keep one")
    section = document.sections[name] = Section(name, line, [])
    if name in keywords.MATRIX_SECTIONS and "DIMENSION" in document:
        require_matrix_size(document, name, document.count("DIMENSION", size_limits.MAX_LOCATIONS))
    if first_row:
        _add_row(document, section, Line(line, first_row))
    return section


def _add_row(document: Document, section: Section, line: Line) -> None:
    if (
        len(section.rows) > size_limits.MAX_LOCATIONS
        and section.name not in keywords.MATRIX_SECTIONS
    ):
        raise document.error(
            line.number, f"{section.name} is past the limit of {size_limits.MAX_LOCATIONS:,} rows"
        )
    if "#" in line.text:
        line = Line(line.number, line.text.partition("#")[0].rstrip())
    section.rows.append(line)


def _refuse_keywords_after_end(document: Document, lines: Iterator[Line]) -> None:
    """Notes may follow EOF, but nothing that was meant to be read."""
    for line in lines:
        match = _HEADING.fullmatch(line.text) or _SPECIFICATION.fullmatch(line.text)
        keyword = keywords.canonical(match[1]) if match else ""
        if keyword.endswith("_SECTION") or keyword in keywords.SPECIFICATIONS - keywords.REMARKS:
            raise document.error(line.number, f"{keyword} comes after EOF; move EOF to the end")


def _stray(text: str, document: Document) -> str:
    if document.specifications or document.sections:
        return f"found {quoted(text)}; expected KEYWORD : value, or the name of a section"
    return f"found {quoted(text)}; expected a VRPLIB, TSPLIB or Solomon instance"
