"""The compiled part of the package. It changes freely."""

from collections.abc import Callable
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._frame import Frame

__all__ = ["FIRST_LINE", "VERSION", "Data", "Found", "Task", "command"]

_Floats: TypeAlias = NDArray[np.float64]
_Wholes: TypeAlias = NDArray[np.int64]
_Show: TypeAlias = Callable[[str | None], None]

VERSION: str
FIRST_LINE: int

def command(words: list[str]) -> int: ...

@final
class Data:
    @staticmethod
    def of_path(path: str, keywords: dict[str, object], show: _Show) -> Data: ...
    @staticmethod
    def of_frame(frame: Frame, keywords: dict[str, object], show: _Show) -> Data: ...
    @property
    def notes(self) -> list[str]: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def is_geographic(self) -> bool: ...
    @property
    def id_column(self) -> int | None: ...
    @property
    def time_column(self) -> int | None: ...

@final
class Task:
    def __new__(cls, verb: str, keywords: dict[str, object]) -> Task: ...
    def run(self, data: Data, lines: Found | Data | str | None, show: _Show) -> Found: ...

@final
class Found:
    @property
    def figures(self) -> str:
        """The settings and the other single values, as JSON."""
    @property
    def notes(self) -> list[str]: ...
    @property
    def warnings(self) -> list[str]: ...
    def entries(self) -> dict[str, Any]:
        """The routes, segments or clusters."""
    def parts(self) -> dict[str, Any]:
        """Their passes or members."""
    def entry_lines(self) -> tuple[_Floats, _Wholes]:
        """The points of all, and where each line ends among them."""
    def part_lines(self) -> tuple[_Floats, _Wholes]: ...
    def labels(self) -> NDArray[np.int32]: ...
    def page(self) -> str: ...
    def write(self, path: str) -> None: ...
