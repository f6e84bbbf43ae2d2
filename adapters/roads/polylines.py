"""Google's encoded polylines, as OSRM, Valhalla and VROOM write them."""

import numpy as np

from fair_assign_plugin.model.numbers import Floats

_FIRST_CHARACTER = 63
_MORE = 32  # marks every group of five bits but a number's last


def encode(points: Floats, decimals: int) -> str:
    """The text for rows of longitude and latitude."""
    whole = np.rint(points[:, ::-1] * 10**decimals).astype(np.int64)
    text = bytearray()
    for step in np.diff(whole, axis=0, prepend=0).ravel().tolist():
        rest = ~(step << 1) if step < 0 else step << 1
        while rest >= _MORE:
            text.append(_FIRST_CHARACTER + _MORE + rest % _MORE)
            rest //= _MORE
        text.append(_FIRST_CHARACTER + rest)
    return text.decode()


def decode(text: str, decimals: int) -> Floats:
    """Rows of longitude and latitude. Raises ValueError for text that is no polyline."""
    steps, number, shift = [], 0, 0
    for character in text:
        group = ord(character) - _FIRST_CHARACTER
        if not 0 <= group < 2 * _MORE or shift > 30:
            raise ValueError("not an encoded polyline")
        number |= (group % _MORE) << shift
        shift += 5
        if group < _MORE:
            steps.append(~(number >> 1) if number & 1 else number >> 1)
            number = shift = 0
    whole = np.array(steps, dtype=np.int64).reshape(-1, 2).cumsum(axis=0)
    points: Floats = whole[:, ::-1] / 10**decimals
    return points
