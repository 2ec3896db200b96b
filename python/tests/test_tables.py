"""What an analyst does with a result."""

import pickle

import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pytest

import subtraj


def test_flows_and_sequences_are_one_groupby(log):
    network = subtraj.network(log)
    assert network.trips.groupby(["origin", "destination"]).size().to_dict() == {
        (0, 0): 1,
        (1, 3): 8,
        (1, 4): 6,
    }
    sequences = network.passes.sort_values("entry_time").groupby("trip").segment.agg(tuple)
    assert sequences.value_counts().to_dict() == {(1, 2): 8, (1, 3): 6}
    assert network.turns.to_numpy().tolist() == [[2, 1, 2, 8], [2, 1, 3, 6]]
    assert list(log.groupby(network.trip_labels).size()) == list(network.trips.rows)
    fork = network.nodes.set_index("node").loc[2]
    np.testing.assert_array_equal([fork.lon, fork.lat], network.lines[0][-1])
    np.testing.assert_allclose(network.passes.speed, 10, rtol=0.05)


@pytest.mark.parametrize("zone", ["Europe/Berlin", None])
@pytest.mark.parametrize("kind", [pd.DataFrame, pl.from_pandas])
def test_times_of_entry_are_in_the_zone_of_the_data(zone, kind, log):
    log["timestamp"] = log.timestamp.dt.tz_convert(zone)
    passes = subtraj.network(kind(log)).passes
    passes = passes if kind is pd.DataFrame else passes.to_pandas()
    assert passes.entry_time[0] == log.timestamp[0]
    assert passes.entry_time.dt.hour[0] == (9 if zone else 8)
    np.testing.assert_allclose(
        (passes.exit_time - passes.entry_time).dt.total_seconds(), passes.seconds, atol=0.002
    )


@pytest.mark.parametrize("table", ["segments", "passes", "trips", "nodes", "turns"])
def test_a_table_is_the_same_in_parquet_and_from_the_command(table, log, file, command, tmp_path):
    network = subtraj.network(log)
    network.write(tmp_path / "ours.parquet", table)
    flag = {"segments": "--lines", "passes": "--output"}.get(table, f"--{table}")
    command("network", file, flag, tmp_path / "its.parquet")
    written = pd.read_parquet(tmp_path / "ours.parquet")
    pd.testing.assert_frame_equal(written, pd.read_parquet(tmp_path / "its.parquet"))
    numbers = written.select_dtypes("number").fillna(0)
    pd.testing.assert_frame_equal(getattr(network, table)[numbers.columns], numbers, check_dtype=False)


@pytest.mark.parametrize("system", ["EPSG:4326", "EPSG:25833"])
def test_geoparquet_opens_in_geopandas_in_the_system_of_the_data(system, points, tmp_path):
    network = subtraj.network(points.to_crs(system))
    network.write(tmp_path / "network.geoparquet")
    written = geopandas.read_parquet(tmp_path / "network.geoparquet")
    assert written.crs.equals(system, ignore_axis_order=True)
    assert list(written.geometry) == list(network.segments.geometry)


def test_some_segments_keep_their_numbers_settings_and_trips(points, tmp_path):
    network = subtraj.network(points, within=40, either_direction=True)
    chosen = network.segments.iloc[[2, 0]]
    chosen.to_file(tmp_path / "chosen.geojson")
    chosen.to_parquet(tmp_path / "chosen.parquet")
    for lines in (chosen, tmp_path / "chosen.geojson", tmp_path / "chosen.parquet"):
        matches = subtraj.match(lines, points)
        assert matches.settings == {"within": 40, "either_direction": True}
        assert matches.routes[["route", "trips"]].to_numpy().tolist() == [[3, 6], [1, 14]]


@pytest.mark.parametrize(
    "call",
    [
        subtraj.routes,
        subtraj.network,
        lambda data: subtraj.match(subtraj.network(data), data),
        subtraj.cluster,
    ],
)
def test_a_result_comes_back_whole_from_a_pickle(call, log, file, tmp_path):
    for data in (log, file):
        found = call(data)
        again = pickle.loads(pickle.dumps(found))
        assert (repr(again), again.notes) == (repr(found), found.notes)
        np.testing.assert_array_equal(again.labels, found.labels)
        for suffix in ("csv", "geojson", "html"):
            found.write(tmp_path / f"before.{suffix}")
            again.write(tmp_path / f"after.{suffix}")
            assert (tmp_path / f"after.{suffix}").read_bytes() == (tmp_path / f"before.{suffix}").read_bytes()
