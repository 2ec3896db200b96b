"""The types of the keywords that all functions share."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Literal, TypeAlias, TypedDict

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
        encoding: That of a text file that is not UTF-8 and does not say so, such as "windows-1252".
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
    time_unit: Literal["ns", "us", "ms", "s", "min", "h", "d", "hhmmss"] | None
    date_order: Literal["day-first", "month-first"] | None
    encoding: str | None
    split_gap: float | datetime.timedelta | None
    strict: bool


COLUMN_KEYWORDS = ("id", "time", "x", "y", "lon", "lat", "geometry")


def in_seconds(keywords: Mapping[str, object]) -> dict[str, object]:
    """The same keywords, with seconds for each timedelta."""
    return {
        name: value.total_seconds() if isinstance(value, datetime.timedelta) else value
        for name, value in keywords.items()
    }
