import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

METRES_A_DEGREE = np.array([67_800.0, 111_270.0])
ORIGIN = np.array([13.4, 52.5])


def drive(random, corners):
    """Noisy positions in metres, 50 m apart."""
    corners = np.array(corners, dtype=float)
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(corners, axis=0).T))])
    places = np.arange(random.uniform(0, 50), along[-1], 50)
    points = np.column_stack([np.interp(places, along, own) for own in corners.T])
    return points + random.normal(0, 3, points.shape)


@pytest.fixture(scope="session")
def tracks():
    """Eight vans bear north at a fork, six south, and one goes its own way."""
    random = np.random.default_rng(1)
    ways = [[(0, 0), (1500, 0), (3000, 1200)]] * 8 + [[(0, 0), (1500, 0), (3000, -1200)]] * 6
    return [drive(random, way) for way in [*ways, [(0, 2000), (900, 3000)]]]


@pytest.fixture(scope="session")
def _log(tracks):
    def of(number, track):
        lon, lat = (ORIGIN + track / METRES_A_DEGREE).round(6).T
        seconds = pd.to_timedelta(600 * number + 5 * np.arange(len(track)), unit="s")
        times = pd.Timestamp("2024-03-01 08:00", tz="UTC") + seconds
        return pd.DataFrame({"vehicle": f"van-{number:02}", "timestamp": times, "lon": lon, "lat": lat})

    return pd.concat(map(of, range(len(tracks)), tracks), ignore_index=True)


@pytest.fixture
def log(_log):
    return _log.copy()


@pytest.fixture
def file(log, tmp_path):
    log.to_csv(tmp_path / "log.csv", index=False, date_format="%Y-%m-%dT%H:%M:%SZ")
    return tmp_path / "log.csv"


@pytest.fixture
def points(log):
    import geopandas

    geometry = geopandas.points_from_xy(log.pop("lon"), log.pop("lat"))
    return geopandas.GeoDataFrame(log, geometry=geometry, crs="EPSG:4326")


@pytest.fixture(scope="session")
def command():
    """Runs the `subtraj` that the wheel installed."""

    def run(*words, check=True):
        program = Path(sysconfig.get_path("scripts"), "subtraj")
        done = subprocess.run([program, *map(str, words)], capture_output=True, encoding="utf-8")
        assert done.returncode == 0 or not check, done.stderr
        return done

    return run
