"""What all drawings share: the style, safe labels, and the way from a figure to bytes."""

import colorsys
import io
import re
import threading
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote, unquote
from xml.etree import ElementTree

import matplotlib.style
import numpy as np
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fair_assign_plugin.model.given.fleet import Driver

INK, MUTED, FAINT = "#1c2430", "#5b6675", "#e2e6eb"
GOOD, WARN, BAD = "#17784a", "#96590a", "#c62828"
DPI = 150
CHART_WIDTH = 4.8  # inches: half a page on a desk, and still legible across a phone

_FONT = "DejaVu Sans"  # comes with matplotlib
_TIP = "tip:"
_STYLE: dict[str, Any] = {
    "font.size": 10,
    "font.sans-serif": [_FONT, "Verdana", "Arial"],
    "text.parse_math": False,
    "text.color": INK,
    "svg.fonttype": "none",
    "svg.hashsalt": "fair-assign",
    "axes.edgecolor": FAINT,
    "axes.labelcolor": MUTED,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "grid.color": FAINT,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "legend.frameon": False,
    "legend.fontsize": 9,
}
# No driver is red: that colour is kept for what is wrong.
_FIRST_COLOURS = (
    *("#2b6cb0", "#e69f00", "#1b9e77", "#8e5bb5", "#56b4e9", "#8c6239", "#d77fb4"),
    *("#9bb522", "#1f3a68", "#e8762c", "#00b5b8", "#a3237f", "#76818f", "#2f6b1f"),
    *("#a99bf0", "#c9a66b", "#4b2fc9", "#6fd08c", "#0e6670", "#d8c422"),
)
_styling = threading.RLock()  # matplotlib's settings are global


class Canvas:
    """A figure in the making. `raster`: its text will be set in our font, not the viewer's."""

    def __init__(self, width: float, height: float, raster: bool) -> None:
        self.figure = Figure(figsize=(width, height), layout="constrained")
        self.raster = raster

    def label(self, text: str, width: int, fallback: str = "") -> str:
        """Users' text, shortened. `fallback` stands in where our font lacks its letters."""
        text = shortened(printable(text), width)
        return text if self.legible(text) == text else fallback

    def legible(self, text: str) -> str:
        """A sentence, with a question mark for each letter that our font lacks."""
        text = printable(text)
        if not self.raster:
            return text
        font = font_manager.get_font(font_manager.findfont(_FONT))
        return "".join(letter if font.get_char_index(ord(letter)) else "?" for letter in text)

    def driver_label(self, driver: Driver, position: int, width: int) -> str:
        """The driver's id and name, or as much of them as can be drawn."""
        return self.label(driver_name(driver), width, self.driver_tag(driver, position, width))

    def driver_tag(self, driver: Driver, position: int, width: int) -> str:
        """The driver's id, or else their place in the fleet."""
        return self.label(str(driver.id), width, f"#{position + 1}")

    def png(self) -> bytes:
        stream = io.BytesIO()
        self.figure.savefig(stream, format="png", dpi=DPI, metadata={"Software": None})
        return stream.getvalue()

    def svg(self, description: str) -> str:
        """One <svg> element with tooltips, fit for a file and for a page that holds several."""
        stream = io.StringIO()
        self.figure.savefig(stream, format="svg", dpi=DPI)
        root = ElementTree.fromstring(stream.getvalue())
        root.remove(root.findall("{*}metadata")[0])
        for element in list(root.iter()):
            _simplify(element)
        root.attrib.update(
            {"xmlns": "http://www.w3.org/2000/svg", "role": "img", "aria-label": description}
        )
        return printable(ElementTree.tostring(root, encoding="unicode"))


@contextmanager
def canvas(width: float, height: float, *, raster: bool = False) -> Iterator[Canvas]:
    """A figure of this size in inches, in our style. The caller's settings come back after."""
    with _styling, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # In an SVG the viewer's fonts draw the text; ours only measures it.
        if not raster:
            warnings.filterwarnings(
                "ignore", "Glyph .* missing from|.* does not support .* natively"
            )
        yield Canvas(width, height, raster)


def tip(text: str) -> str:
    """The URL that gives an artist this tooltip in an SVG."""
    return _TIP + quote(printable(text))


def legend_below(axes: Axes, handles: Sequence[Artist], *, columns: int) -> None:
    """A key at the foot of the figure, in fewer columns if its labels are long or it is narrow."""
    if handles:
        if sum(len(str(handle.get_label())) for handle in handles) > 50:
            columns -= 1
        if axes.figure.bbox.width < 4 * axes.figure.dpi:
            columns = 1
        axes.figure.legend(
            handles=handles,
            loc="outside lower center",
            borderpad=0,
            ncols=columns,
            columnspacing=1.2,
            handlelength=1.3,
            handletextpad=0.5,
        )


def colour(position: int) -> str:
    """A driver's colour, the same in every drawing. Near positions are far apart in hue."""
    if position < len(_FIRST_COLOURS):
        return _FIRST_COLOURS[position]
    # Greens are hard to tell apart, so their third of the wheel gets a fifth of the drivers.
    hue = float(np.interp(position * 0.618034 % 1, (0, 0.2, 0.4, 1), (0.07, 0.17, 0.47, 0.9)))
    channels = colorsys.hls_to_rgb(hue, (0.33, 0.44, 0.55)[position % 3], 0.55)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def paler(shade: str, strength: float) -> str:
    """A colour mixed with white. Unlike a transparent one, it can overlap itself."""
    red, green, blue = (1 - strength * (1 - channel) for channel in to_rgb(shade))
    return to_hex((red, green, blue))


def rank_ticks(axis: Axis, count: int) -> None:
    """Number some of the rows, from 1, where there are too many to name."""
    steps = MaxNLocator(5, steps=[1, 2, 5, 10], integer=True).tick_values(0, count)
    ranks = [1, *(int(step) for step in steps if 1 < step <= count)]
    axis.set_ticks([rank - 1 for rank in ranks], [f"{rank:,}" for rank in ranks], fontsize=9)


def driver_name(driver: Driver) -> str:
    """The id, which messages use, and the name if there is one."""
    named = driver.name not in ("", str(driver.id))
    return f"{driver.id} · {driver.name}" if named else str(driver.id)


def printable(text: str) -> str:
    """Without the characters that XML forbids, or that reorder the text around them."""
    return re.sub(
        "[\0-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]", " ", text
    )


def shortened(text: str, width: int) -> str:
    """At most `width` columns. The middle goes, since names often differ only at the end."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    if len(text) + wide <= width:
        return text
    room = (width - 1) * len(text) // (len(text) + wide)
    return f"{text[: room - room // 3]}…{text[len(text) - room // 3 :]}"


def _simplify(element: ElementTree.Element) -> None:
    """Drop namespaces and the ids that would repeat in a page, and make links into tooltips."""
    element.tag = element.tag.rpartition("}")[2]
    element.attrib = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
    if element.tag == "g":
        element.attrib.pop("id", None)
    if element.tag == "a":
        title = ElementTree.Element("title")
        title.text = unquote(element.attrib["href"].removeprefix(_TIP))
        element.tag, element.attrib = "g", {"class": "tip"}
        element.insert(0, title)
