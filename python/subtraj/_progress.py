"""Shows on standard error that long work is under way."""

import sys
import time
from collections.abc import Callable
from typing import Self, TypeAlias

Progress: TypeAlias = bool | Callable[[str], object]

_QUIET_SECONDS = 2.0
_BETWEEN_FRAMES = 0.2
_BETWEEN_LINES = 5.0


class Meter:
    """One line that is rewritten in a terminal or a notebook, and elsewhere a line every few seconds."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._start = time.monotonic()
        self._due = _QUIET_SECONDS
        self._width = 0

    def __call__(self, words: str | None) -> None:
        seconds = time.monotonic() - self._start
        words = words or "preparing"
        if callable(self._progress):
            self._progress(words)
        elif self._progress and seconds >= self._due and sys.stderr is not None:
            line = f"subtraj, {seconds:.0f} s: {words}"
            is_rewritten = sys.stderr.isatty() or "ipykernel" in sys.modules
            if is_rewritten:
                self._width = max(self._width, len(line))
            sys.stderr.write(f"\r{line:{self._width}}" if is_rewritten else f"{line}\n")
            sys.stderr.flush()
            self._due = seconds + (_BETWEEN_FRAMES if is_rewritten else _BETWEEN_LINES)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            sys.stderr.write(f"\r{'':{self._width}}\r")
            sys.stderr.flush()
