"""Times as people write them: 08:30, 2:15 PM, 0830, 8.30, 2025-03-04T08:30Z, 8:00-12:00."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from fair_assign_plugin.adapters.sheets.saved.sheet import StoredNumber
from fair_assign_plugin.adapters.sheets.tables.written_numbers import CellError

DAY, NOON = 24 * 60, 12 * 60
DATE = r"\d{4}-\d\d-\d\d|\d{1,4}[./]\d\d?[./]\d{1,4}|\d\d-\d\d-\d{4}"
BARE = re.compile(r"[\d.,]+")

_CLOCK = re.compile(
    rf"(?:(?P<date>{DATE}),?[t ] *)?(?P<hours>\d\d?)"
    r"(?:(?:[:h]|\.(?=\d\d ?(?:[ap]|uhr)))(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d)(?:\.\d+)?)?"
    r"|(?= ?(?:[ap]|h|uhr))) ?(?:(?P<half>[ap])\.? ?m\.?|h|uhr)?"
    r" ?(?P<zone>z|utc|gmt|[-+](?:0\d|1[0-4])(?::?[0-5]\d)?)?"
)
_WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "24:00"}
_PARTS_OF_DAY = {
    **dict.fromkeys(("am", "morning"), ("", "12:00")),
    **dict.fromkeys(("pm", "afternoon"), ("12:00", "")),
    **dict.fromkeys(("any", "anytime", "allday", "am/pm"), ("", "")),
}
_DASH = re.compile(r" ?(?:[-–—/]|\bto\b|\buntil\b) ?")
_LIST = re.compile(r" ?(?:[;|&\n]|,(?= |\d\d?[:.h]\d\d|\d{4})|\band\b|\bor\b) ?")
_OPEN_END = re.compile(r"(?:(before|by|until)|after|from) (.+)")
_HHMM = re.compile(r"([01]?\d|2[0-4])([0-5]\d)")
_DOTTED = re.compile(r"([01]?\d|2[0-4])(?:[.,]([0-5]\d))?")
_LONGEST = 200  # characters

Style = Literal["minutes", "hhmm", "dotted"]


class ClockTime(NamedTuple):
    """Minutes since midnight, the date as written, and the zone's minutes ahead of UTC."""

    minutes: float
    date: str | dt.date | None = None
    offset: int | None = None
    half: bool = False  # whether it says AM or PM


def clock_time(text: str) -> ClockTime | None:
    """A time that shows by its spelling that it is one."""
    text = " ".join(text.lower().split())
    if not (match := _CLOCK.fullmatch(_WORDS.get(text, text))):
        return None
    zone = match["zone"]
    if zone and zone[0] == "-" and not match["date"]:
        return None  # 08:00-12:00 is a window
    hours = int(match["hours"])
    if hours > (12 if match["half"] else 48):
        raise CellError("there is no such hour")
    if match["half"]:
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    minutes = 60 * hours + int(match["minutes"] or 0) + int(match["seconds"] or 0) / 60
    return ClockTime(minutes, match["date"], _offset(zone) if zone else None, bool(match["half"]))


def _offset(zone: str) -> int:
    if zone[0] not in "+-":
        return 0
    minutes = 60 * int(zone[1:3]) + int(zone[3:].lstrip(":") or 0)
    return -minutes if zone[0] == "-" else minutes


def part_of_day(text: str) -> tuple[str, str] | None:
    """The two ends of a slot such as "AM" or "all day". An end that is left open is empty."""
    return _PARTS_OF_DAY.get(re.sub(r"[\s.-]", "", text.lower()))


def split_windows(text: str) -> list[tuple[str, str]]:
    """The two ends of each window in a cell. An end that is left open is empty."""
    if len(text) > _LONGEST:
        raise CellError("expected a window, such as 08:00-12:00")
    parts = _LIST.split(re.sub(r"[^\S\n]+", " ", text.lower()).removeprefix("between "))
    return [_ends(part.strip()) for part in parts if part.strip()]


def _ends(text: str) -> tuple[str, str]:
    # Dates and zones hold dashes too, so the cut is where both sides make sense.
    for dash in _DASH.finditer(text):
        ends = text[: dash.start()].removeprefix("from "), text[dash.end() :]
        if any(ends) and all(not end or BARE.fullmatch(end) or clock_time(end) for end in ends):
            return ends
    if match := _OPEN_END.fullmatch(text):
        return ("", match[2]) if match[1] else (match[2], "")
    raise CellError("expected a window, such as 08:00-12:00")


def bare_style(texts: Iterable[str], *, clock: bool) -> Style:
    """How a file's bare times are meant, by all of them together.

    `clock` says that the times are known to be times of day.
    """
    texts = set(texts) - {"0"}
    hhmm = [_HHMM.fullmatch(text) for text in texts]
    if texts and all(hhmm):
        quarters = all(match and int(match[2]) % 15 == 0 for match in hhmm)
        # As minutes, 800 and 1230 would be such unlikely times as 13:20 and 20:30.
        unlikely = clock and quarters and len(texts) > 1 and any(int(t) % 15 for t in texts)
        if unlikely or any(text.startswith("0") for text in texts):
            return "hhmm"
    dotted = [_DOTTED.fullmatch(_two_decimals(text)) for text in texts]
    if clock and texts and all(dotted):
        parts = {match[2] for match in dotted if match and match[2]}
        # 8.50 and 8.25 could as well be decimal hours.
        if parts - {"00", "25", "50"} or parts == {"00"}:
            return "dotted" if all(part[1] in "05" for part in parts) else "minutes"
    return "minutes"


def styled_minutes(text: str, style: Style) -> float | None:
    """Minutes since midnight for 0830 or 8.30; None if the text is not in this style."""
    pattern = _HHMM if style == "hhmm" else _DOTTED
    match = None if style == "minutes" else pattern.fullmatch(_two_decimals(text))
    return 60 * int(match[1]) + int(match[2] or 0) if match else None


def _two_decimals(text: str) -> str:
    """A workbook stores 8.30 as 8.3."""
    return text + "0" if isinstance(text, StoredNumber) and text[-2:-1] == "." else text


def as_clock(minutes: float) -> str:
    """08:30, for a message."""
    return "{:02d}:{:02d}".format(*divmod(round(minutes), 60))
