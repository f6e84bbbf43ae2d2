"""When everything in a day happens."""

from typing import NamedTuple

from fair_assign_plugin.model.numbers import Ints


class Rest(NamedTuple):
    """A break as taken: on the way to `node`, after `driven` of that leg's duration.

    The node is 0 for a break before the departure, and past the end for one after the finish.
    """

    start: int
    end: int
    node: int
    driven: int


class Timing(NamedTuple):
    """By node, the arrival, after any break on the way there, and the start of work."""

    arrivals: Ints
    starts: Ints
    hours: int
    rests: tuple[Rest, ...] = ()
