"""What it costs to hand a frame to the engine, and how soon Ctrl-C stops a call. For Linux.

    python -P python/benchmark.py [ROWS]    # -P: the installed package, not the sources beside this file

Each figure is from a process of its own, and is all that comes before the search: the columns cross to the
engine, which checks, sorts and keeps the rows, and projects degrees.
"""

import ctypes
import os
import re
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import subtraj
from subtraj._progress import Meter
from subtraj._source import read

FIXES_A_TRIP = 1000


def log(rows: int) -> Any:
    """Random walks through a city, with a fix every five seconds."""
    random, trips = np.random.default_rng(0), rows // FIXES_A_TRIP
    walks = random.normal(0, 3e-4, (2, trips, FIXES_A_TRIP)).cumsum(axis=2)
    lon, lat = (walks + random.uniform(0, 0.5, (2, trips, 1))).reshape(2, -1)
    ids = pd.Index([f"van-{trip}" for trip in range(trips)]).repeat(FIXES_A_TRIP)
    times = np.datetime64("2024-03-01", "s") + 5 * np.tile(np.arange(FIXES_A_TRIP), trips)
    return pd.DataFrame({"vehicle": ids, "timestamp": times, "lon": 13 + lon, "lat": 52 + lat})


def with_points(frame: Any) -> Any:
    geometry = geopandas.points_from_xy(frame.pop("lon"), frame.pop("lat"))
    return geopandas.GeoDataFrame(frame, geometry=geometry, crs="EPSG:4326")


KINDS: dict[str, Callable[[Any], Any]] = {
    "pandas": lambda frame: frame,
    "pandas, by time": lambda frame: frame.sort_values("timestamp", kind="stable"),
    "pandas, shuffled": lambda frame: frame.sample(frac=1, random_state=0),
    "polars": pl.from_pandas,
    "pyarrow": pa.table,
    "GeoPandas": with_points,
    "arrays": lambda frame: list(frame[["lon", "lat"]].to_numpy().reshape(-1, FIXES_A_TRIP, 2)),
}


def memory(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[0])


WORKS: dict[str, Callable[[object], object]] = {
    "Read as planar": lambda data: read(data, {"coordinates": "planar"}, Meter(False)),
    "Read as degrees": lambda data: read(data, {"coordinates": "geographic"}, Meter(False)),
}


def measure(kind: str, rows: int, work: str) -> None:
    data = KINDS[kind](log(rows))
    # Memory that was freed but kept would hide what is taken. "5" resets the high-water mark.
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before, start = memory("VmRSS"), os.times()
    WORKS[work](data)
    end, taken = os.times(), memory("VmHWM") - before
    seconds = f"{end.user - start.user:.2f} + {end.system - start.system:.2f} s"
    print(f" {seconds}, {taken / rows:.0f} bytes |", end="")


def slowest_stop(call: Callable[[], object]) -> float:
    """The longest time from Ctrl-C to the exception, over several moments of the call."""
    slowest = 0.0
    for delay in (0.2, 1.0, 3.0, 6.0):
        timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
        start = time.monotonic()
        timer.start()
        with suppress(KeyboardInterrupt):
            call()
        timer.cancel()
        slowest = max(slowest, time.monotonic() - start - delay)
    return slowest


def main() -> None:
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000_000
    if len(sys.argv) > 2:
        return measure(sys.argv[2], rows, sys.argv[3])
    print("CPU time (user + system), and peak memory for each row:\n")
    print(f"| {rows:,} rows | {' | '.join(WORKS)} |\n|---|--:|--:|--:|")
    for kind in KINDS:
        print(f"| {kind} |", end="", flush=True)
        for work in WORKS:
            subprocess.run([sys.executable, "-P", __file__, str(rows), kind, work], check=True)
        print()
    frame = log(rows // 10)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    warnings.simplefilter("ignore", subtraj.DataWarning)
    calls: dict[str, Callable[[], object]] = {
        "routes": lambda: subtraj.routes(frame, progress=False),
        "network": lambda: subtraj.network(frame, progress=False),
        "cluster": lambda: subtraj.cluster(frame, progress=False),
        "find": lambda: subtraj.find(frame, delta=100, pareto=True, patient=True, progress=False),
        "bound, on a tenth": lambda: subtraj.bound(frame[: len(frame) // 10], budget="1d", progress=False),
    }
    print(f"\n| {len(frame):,} rows | Slowest stop after Ctrl-C (s) |\n|---|--:|")
    for name, call in calls.items():
        print(f"| {name} | {slowest_stop(call):.2f} |", flush=True)


if __name__ == "__main__":
    main()
