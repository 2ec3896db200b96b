"""Keywords as the command's flags, and the flags in its messages as keywords."""

import datetime
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Literal, TypeAlias, TypedDict

from . import _core

Column: TypeAlias = str | int
Time: TypeAlias = float | str | datetime.timedelta


class DataWarning(UserWarning):
    """Something was odd about the data, or the result may mean less than it seems to."""


class Reading(TypedDict, total=False):
    """The keywords that all functions take, for what the data does not tell by itself.

    A column is given by its label. In a table without names, an int counts the columns from 0.

    Keys:
        id: The column that tells trajectories apart, a list of several, or "none".
        time: The column to order vertices by, a list of a date and a time, or "none".
        x, y: The columns of planar coordinates.
        lon, lat: The columns of degrees.
        geometry: The column that holds both coordinates.
        swap_xy: Exchange the two coordinates.
        coordinates: Whether to project them to metres, if not as their names say.
        crs: The coordinate system, such as "EPSG:25832", if the data names none.
        angles: How longitude and latitude are written.
        time_unit: What a time that is a number counts.
        date_order: How to read a date such as 01/02/2024.
        split_gap: Split a trajectory where more seconds than this pass.
        strict: Fail at the first row that would be passed over with a warning.
    """

    id: Column | Sequence[Column] | None
    time: Column | Sequence[Column] | None
    x: Column | None
    y: Column | None
    lon: Column | None
    lat: Column | None
    geometry: Column | None
    swap_xy: bool
    coordinates: Literal["planar", "geographic"] | None
    crs: str | int | None
    angles: Literal["degrees", "degrees-minutes", "e5", "e6", "e7", "semicircles"] | None
    time_unit: Literal["ns", "us", "ms", "s", "min", "h", "d"] | None
    date_order: Literal["day-first", "month-first"] | None
    split_gap: float | datetime.timedelta | None
    strict: bool


COLUMN_KEYWORDS = ("id", "time", "x", "y", "lon", "lat", "geometry")
_SWITCHES = {"swap_xy", "strict", "either_direction", "exhaustive", "as_published", "pareto", "patient"}
# A flag, perhaps with a placeholder or with the word after it. Quoted text is the user's own.
_FLAG = re.compile(r'"[^"]*"|(?<![\w/.-])--([a-z][a-z\d-]*)(?: <\w+>| ([\w+.-]*\w))?')
# The words that follow a flag in a sentence, and are not its value.
_PROSE = re.compile("and|or|too|needs|must|does|takes|go|goes|would|with")


def as_flags(keywords: Mapping[str, object]) -> list[str]:
    """Leaves out what is None, and the switches that are off."""
    flags = []
    for name, value in keywords.items():
        flag = "--" + name.replace("_", "-")
        if name in _SWITCHES:
            if value not in (None, False, True):
                raise TypeError(f"{name}= must be True or False, not {value!r}")
            flags += [flag] if value else []
        elif value is not None:
            flags.append(f"{flag}={_spelt(value)}")
    return flags


def _spelt(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, list | tuple):
        return "+".join(map(str, value))
    return str(value)


def in_keywords(message: str, *, has_rows: bool = False) -> str:
    """With `has_rows`, lines become the positions of a frame's rows."""

    def keyword(found: re.Match[str]) -> str:
        flag, word = found.groups()
        if flag is None:
            return found[0]
        name = flag.replace("-", "_")
        if name in _SWITCHES or word is None or _PROSE.fullmatch(word):
            return f"{name}={'True' if name in _SWITCHES else ''}{f' {word}' if word else ''}"
        is_number = name not in COLUMN_KEYWORDS and re.fullmatch(r"[\d.e-]+", word)
        return f"{name}={word}" if is_number else f'{name}="{word}"'

    message = re.sub(r"^(min|max)-(?=\w+ must be)", r"\1_", _FLAG.sub(keyword, message))
    if has_rows:
        message = re.sub(r"\bline (\d+)", lambda line: f"row {int(line[1]) - _core.FIRST_LINE}", message)
        message = message.replace("the file's order", "the rows' order")
    return message


@contextmanager
def naming_keywords(*, has_rows: bool = False) -> Iterator[None]:
    """Rewords the errors that are raised within it."""
    try:
        yield
    except ValueError as error:
        error.args = (in_keywords(str(error), has_rows=has_rows),)
        raise
