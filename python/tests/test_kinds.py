"""Every kind of data gives the same routes, in tables of its own kind."""

import subprocess
import sys

import geopandas
import movingpandas
import numpy as np
import pandas as pd
import polars as pl
import pytest
import shapely

import subtraj

CHANGES = {
    "categories": lambda log: log.astype({"vehicle": "category"}),
    "objects": lambda log: log.astype(object),
    "texts": lambda log: log.astype(str),
    "arrow": lambda log: log.convert_dtypes(dtype_backend="pyarrow"),
    "nullable": lambda log: log.convert_dtypes(),
    "numbered": lambda log: log.assign(vehicle=log.vehicle.str[-2:].astype("uint8")),
    "no zone": lambda log: log.assign(timestamp=log.timestamp.dt.tz_localize(None).astype("datetime64[s]")),
    "a zone": lambda log: log.assign(timestamp=log.timestamp.dt.tz_convert("Asia/Tokyo")),
    "epoch": lambda log: log.assign(timestamp=log.timestamp.dt.as_unit("ms").astype("int64")),
    "index": lambda log: log.set_index(["vehicle", "timestamp"]),
    "index of times": lambda log: log.set_index("timestamp").rename_axis(None),
    "polars": pl.from_pandas,
    "lazy": lambda log: pl.from_pandas(log).lazy(),
    "polars categories": lambda log: pl.from_pandas(log).cast({"vehicle": pl.Categorical}),
    "dict": lambda log: {name: log[name].to_numpy() for name in log},
    "records": lambda log: log.to_records(index=False),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_types_of_the_columns_do_not_matter(change, log):
    expected, found = subtraj.routes(log), subtraj.routes(CHANGES[change](log))
    assert list(found.labels) == list(expected.labels)
    assert list(found.passes["seconds"]) == pytest.approx(list(expected.passes["seconds"]))


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.from_pandas])
def test_rows_may_come_in_any_order(kind, log):
    expected = subtraj.network(log)
    order = np.random.default_rng(2).permutation(len(log))
    shuffled = kind(log.iloc[order])
    found = subtraj.network(shuffled)
    assert type(found.segments) is type(found.passes) is type(shuffled)
    assert list(found.segments["trips"]) == [14, 8, 6]
    assert list(found.labels) == list(expected.labels[order])
    for end, name in [("first_row", "start_time"), ("last_row", "end_time")]:
        rows = log.iloc[order[np.asarray(found.passes[end])]]
        assert list(rows.vehicle) == list(found.passes["id"])
        assert list(rows.timestamp) == list(found.passes[name])


def test_labels_tell_the_segment_of_each_row(log, file):
    labels = subtraj.network(log).labels
    north, south, stem = log.lat > 52.502, log.lat < 52.498, log.lon.between(13.402, 13.418)
    lone = log.vehicle == "van-14"
    assert set(labels[lone]) == {-1}
    assert set(labels[stem & ~lone]) == {1}
    assert np.mean(labels[north & ~lone] == 2) > 0.9
    assert np.mean(labels[south] == 3) > 0.9
    assert list(subtraj.network(file).labels) == list(labels)


def test_a_row_that_is_passed_over_keeps_its_place(log):
    log.loc[20, "lat"] = np.nan
    with pytest.warns(subtraj.DataWarning, match="row 20"):
        labels = subtraj.network(log).labels
    assert (len(labels), list(labels[19:22])) == (len(log), [1, -1, 1])


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:25833", "EPSG:3857"])
def test_geometry_comes_back_in_its_system(crs, points):
    found = subtraj.network(points.to_crs(crs))
    for table in (found.segments, found.passes):
        assert isinstance(table, geopandas.GeoDataFrame)
        assert table.crs == crs
    metric, fixes = found.segments.to_crs("EPSG:25833"), points.to_crs("EPSG:25833")
    assert list(metric.trips) == [14, 8, 6]
    assert list(metric["length"]) == pytest.approx(list(metric.geometry.length), rel=0.01)
    assert metric.geometry[0].distance(fixes.geometry[10]) < 15
    assert list(
        subtraj.match(found.segments.to_crs("EPSG:4326"), points.to_crs(crs), within=60).routes.trips
    ) == [14, 8, 6]


def test_movingpandas(points):
    collection = movingpandas.TrajectoryCollection(
        points.assign(timestamp=points.timestamp.dt.tz_localize(None)), "vehicle", t="timestamp"
    )
    found, expected = subtraj.routes(collection), subtraj.routes(points)
    assert found.routes.crs == points.crs
    assert list(found.routes.geometry) == list(expected.routes.geometry)
    assert list(found.passes.id) == list(expected.passes.id)
    assert len(found.labels) == len(collection.to_point_gdf())


def test_arrays_and_lines(tracks):
    found = subtraj.network(tracks)
    assert list(found.segments["trips"]) == [14, 8, 6]
    assert len(found.labels) == sum(map(len, tracks))
    timed = [np.column_stack([track, 5 * np.arange(len(track))]) for track in tracks]
    assert subtraj.network(timed).segments["median_seconds"][0] == pytest.approx(150, rel=0.1)
    lines = geopandas.GeoSeries([shapely.LineString(track) for track in tracks], crs="EPSG:25833")
    assert list(subtraj.network(lines).segments.trips) == [14, 8, 6]


def test_a_line_drawn_by_hand(tracks):
    corners = [(500, 0), (1500, 0), (2500, -800)]
    for line in (shapely.LineString(corners), [corners], np.array(corners)):
        assert list(subtraj.match(line, tracks, within=40).passes["id"]) == list(range(8, 14))


def test_columns_may_be_named(log):
    expected = subtraj.routes(log).labels
    log.columns = ["a", "b", "c", "d"]
    assert list(subtraj.routes(log, id="a", time="b", lon="c", lat="d").labels) == list(expected)
    log.columns = range(4)
    assert list(subtraj.routes(log, id=0, time=1, lon=2, lat=3).labels) == list(expected)


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.from_pandas])
def test_a_result_without_routes_has_its_columns(kind, log):
    with pytest.warns(subtraj.DataWarning):
        none = subtraj.routes(kind(log), min_trips=50)
    some = subtraj.routes(kind(log))
    assert (len(none.routes), len(none.passes), set(none.labels), none.lines) == (0, 0, {-1}, [])
    assert list(none.passes.dtypes) == list(some.passes.dtypes)


def test_a_result_shows_as_its_map(log):
    for found in (subtraj.network(log), subtraj.cluster(log)):
        assert found._repr_html_().startswith("<iframe")
        assert "van-03" in found._repr_html_()


def test_no_library_but_numpy_is_needed_for_arrays():
    script = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "polars", "geopandas", "movingpandas", "shapely", "pyarrow"]))
import subtraj
print(subtraj.find([[(0, 0), (1, 0)], [(0, 1), (1, 1)]], delta=1, length=2).clusters["members"])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[2]"
