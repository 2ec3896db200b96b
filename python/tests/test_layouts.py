"""The same random trips, saved in every way that is read, come back as the same trajectories."""

import datetime
import decimal
import gzip
import json
import struct
import uuid
import zipfile

import duckdb
import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

import subtraj


def random_trips(random):
    """Each is on a day of its own, with a fix every second or so, at a tenth of a second."""
    home = random.uniform([12.2, 40], [17.8, 60])

    def trip(number):
        fixes = random.integers(25, 60)
        heading = random.uniform(0, 7) + random.normal(0, 0.1, fixes).cumsum()
        steps = 2e-4 * np.column_stack([np.sin(heading), np.cos(heading)])
        lon, lat = (home + random.uniform(-0.1, 0.1, 2) + steps.cumsum(axis=0)).round(6).T
        start = pd.Timestamp("2024-03-13 09:00") + pd.Timedelta(
            days=number, minutes=int(random.integers(600))
        )
        times = start + pd.to_timedelta(100 * random.integers(8, 14, fixes).cumsum(), unit="ms")
        return pd.DataFrame({"trip_id": number + 1, "time": times, "lon": lon, "lat": lat})

    return pd.concat(map(trip, range(random.integers(3, 7))), ignore_index=True)


def clock(log):
    return log.time.dt.time


def since_start(log):
    return log.time - log.groupby("trip_id").time.transform("min")


def decimals(values, kind):
    return pa.array([decimal.Decimal(str(value)) for value in values], kind)


def with_columns(log, **columns):
    return pa.table({**{name: log[name].to_numpy() for name in log}, **columns})


def ticks(log, unit):
    return log.time.dt.as_unit(unit).astype("int64")


# Each of these gives an Arrow table.
TYPES = {
    "plain": with_columns,
    "unsigned ids": lambda log: with_columns(log, trip_id=pa.array(log.trip_id + 3 * 10**9, pa.uint32())),
    "64-bit ids": lambda log: with_columns(
        log, trip_id=pa.array([2**63 + own for own in log.trip_id], pa.uint64())
    ),
    "decimal ids": lambda log: with_columns(
        log, trip_id=decimals(10**18 + log.trip_id, pa.decimal128(38, 9))
    ),
    "long ids": lambda log: with_columns(
        log, trip_id=decimals([10**30 + own for own in log.trip_id], pa.decimal256(50))
    ),
    "UUIDs": lambda log: with_columns(
        log, trip_id=pa.array([uuid.UUID(int=own).bytes for own in log.trip_id], pa.binary(16))
    ),
    "categories": lambda log: with_columns(
        log, trip_id=pa.array(log.trip_id.astype(str)).dictionary_encode()
    ),
    "decimals": lambda log: with_columns(
        log, lon=decimals(log.lon, pa.decimal128(9, 6)), lat=decimals(log.lat, pa.decimal256(76, 38))
    ),
    "a zone": lambda log: with_columns(log, time=pa.array(log.time, pa.timestamp("ns", "Asia/Tokyo"))),
    "epoch": lambda log: with_columns(log, time=ticks(log, "us").to_numpy()),
    "durations": lambda log: with_columns(log, time=pa.array(since_start(log), pa.duration("ms"))),
    "clocks": lambda log: with_columns(log, time=pa.array(clock(log), pa.time32("ms"))),
    "days and clocks": lambda log: with_columns(
        log, time=pa.array(clock(log)), date=pa.array(log.time.dt.date)
    ),
    "midnights and clocks": lambda log: with_columns(
        log, time=pa.array(clock(log)), date=log.time.dt.normalize().to_numpy()
    ),
    "a struct": lambda log: with_columns(
        log[["trip_id", "time"]], at=pa.array(log[["lon", "lat"]].to_dict("records"))
    ),
    "unused columns": lambda log: with_columns(
        log,
        tags=pa.array([["a"]] * len(log)),
        gap=pa.array([None, *range(1, len(log))], pa.int32()),
        nothing=pa.nulls(len(log)),
    ),
}


def parquet(table, folder, **options):
    pq.write_table(table, folder / "log.parquet", row_group_size=50, **options)
    return folder / "log.parquet"


def in_parts(table, folder):
    for part, start in enumerate(range(0, len(table), 37)):
        pq.write_table(table.slice(start, 37), folder / f"part-{part}.parquet")
    return folder


CARRIERS = {
    "pyarrow": lambda table, folder: pa.Table.from_batches(table.to_batches(31)),
    "pandas": lambda table, folder: table.to_pandas(),
    "pandas on Arrow": lambda table, folder: table.to_pandas(types_mapper=pd.ArrowDtype),
    "polars": lambda table, folder: pl.from_arrow(table),
    "DuckDB": lambda table, folder: duckdb.from_arrow(table),
    "Parquet": parquet,
    "Brotli": lambda table, folder: parquet(table, folder, compression="brotli"),
    "parts": in_parts,
}


def points(log, crs=4326):
    shapes = geopandas.points_from_xy(log.lon, log.lat, crs=4326).to_crs(crs)
    return geopandas.GeoDataFrame(log[["trip_id", "time"]], geometry=shapes)


def trips(log):
    return [own.sort_values("time") for _, own in log.groupby("trip_id")]


def lines(log, crs=4326):
    shapes = [shapely.LineString(own[["lon", "lat"]]) for own in trips(log)]
    return geopandas.GeoDataFrame({"trip_id": sorted(set(log.trip_id))}, geometry=shapes, crs=4326).to_crs(
        crs
    )


def steps(log):
    rows = [
        {"trip_id": own.trip_id.iloc[0], "wkt": shapely.LineString(own[["lon", "lat"]][at : at + 2]).wkt}
        for own in trips(log)
        for at in range(len(own) - 1)
    ]
    return pd.DataFrame(rows).sample(frac=1, random_state=0)


def saved(write, name):
    """`write` takes the log and a path."""
    return lambda log, folder: (write(log, folder / name), folder / name)[1]


def text(spell, name):
    return saved(lambda log, path: path.write_text(spell(log), encoding="utf-8"), name)


def stamp(time):
    return f"{time.isoformat()}Z"


def gpx(log):
    fix = '<trkpt lat="{0.lat}" lon="{0.lon}"><time>{1}</time></trkpt>'.format
    tracks = ("".join(fix(row, stamp(row.time)) for row in own.itertuples()) for own in trips(log))
    return f"<gpx>{''.join(f'<trk><trkseg>{own}</trkseg></trk>' for own in tracks)}</gpx>"


def kml(log):
    """Each trip as a track, and again as a line."""

    def both(own):
        rows = list(own.itertuples())
        track = "".join(
            f"<when>{stamp(row.time)}</when><gx:coord>{row.lon} {row.lat}</gx:coord>" for row in rows
        )
        line = " ".join(f"{row.lon},{row.lat}" for row in rows)
        drawn = f"<LineString><coordinates>{line}</coordinates></LineString>"
        return f"<Placemark><gx:Track>{track}</gx:Track>{drawn}</Placemark>"

    return f"<kml>{''.join(map(both, trips(log)))}</kml>"


def tcx(log):
    position = "<LatitudeDegrees>{0.lat}</LatitudeDegrees><LongitudeDegrees>{0.lon}</LongitudeDegrees>"
    fix = f"<Trackpoint><Time>{{1}}</Time><Position>{position}</Position></Trackpoint>".format
    rides = ("".join(fix(row, stamp(row.time)) for row in own.itertuples()) for own in trips(log))
    activities = "".join(f"<Activity>{own}</Activity>" for own in rides)
    return f"<TrainingCenterDatabase>{activities}</TrainingCenterDatabase>"


def nmea(log):
    def minutes(angle):
        return f"{100 * int(angle) + 60 * (angle % 1):.6f}"

    return "".join(
        f"$GNRMC,{row.time:%H%M%S.%f},A,{minutes(row.lat)},N,0{minutes(row.lon)},E,,,{row.time:%d%m%y},,\n"
        for row in trips(log)[0].itertuples()
    )


def features(log, geometry):
    return json.dumps(
        {
            "type": "FeatureCollection",
            "features": [{"type": "Feature", **geometry(own)} for own in trips(log)],
        }
    )


def with_fourth(own):
    positions = np.column_stack([own.lon, own.lat, 0 * own.lat, ticks(own, "ms")]).tolist()
    return {"geometry": {"type": "LineString", "coordinates": positions}}


def moving(own):
    way = {"coordinates": own[["lon", "lat"]].values.tolist(), "datetimes": list(map(stamp, own.time))}
    return {"temporalGeometry": {"type": "MovingPoint", **way}}


def measured(log):
    """Lines in WKB, with their times as M."""

    def line(own):
        numbers = np.column_stack([own.lon, own.lat, ticks(own, "ms") / 1000])
        return struct.pack("<BII", 1, 2002, len(own)) + numbers.astype("<f8").tobytes()

    return pa.table({"geometry": list(map(line, trips(log)))})


def a_file_each(spell, extension):
    def write(log, folder):
        for number, own in log.groupby("trip_id"):
            (folder / f"{number}.{extension}").write_text(spell(own))
        return folder

    return write


def in_two_formats(log, folder):
    a_file_each(gpx, "gpx")(log, folder)
    return a_file_each(tcx, "tcx")(log, folder)


def zipped_parts(log, folder):
    with zipfile.ZipFile(folder / "log.zip", "w") as archive:
        for part in range(3):
            archive.writestr(f"{part}.csv", log[part::3].to_csv(index=False))
    return folder / "log.zip"


def in_two_systems(log, folder):
    for crs, own in zip([32633, 3035], [log[log.trip_id < 3], log[log.trip_id >= 3]], strict=True):
        points(own, crs).to_parquet(folder / f"{crs}.parquet")
    return folder


def by_duckdb(options):
    def write(log, path):
        duckdb.sql(f"COPY (SELECT *, second(time) % 2 AS half FROM log) TO '{path}' ({options})")

    return saved(write, "parts")


class Geometry(pa.ExtensionType):
    """pyarrow writes this as Parquet's own GEOMETRY."""

    def __init__(self, crs):
        self.crs = crs
        super().__init__(pa.binary(), "geoarrow.wkb")

    def __arrow_ext_serialize__(self):
        return json.dumps({"crs": self.crs}).encode()

    @classmethod
    def __arrow_ext_deserialize__(cls, storage, text):
        return cls(json.loads(text)["crs"])


def as_parquet_geometry(log, folder):
    shapes = Geometry("EPSG:3857").wrap_array(pa.array(points(log, 3857).geometry.to_wkb()))
    return parquet(with_columns(log[["trip_id", "time"]], shape=shapes), folder, store_schema=False)


FEET = "+proj=tmerc +lon_0=15 +ellps=WGS84 +units=us-ft"
LAYOUTS = {
    "CSV": text(lambda log: log.to_csv(index=False), "log.csv"),
    "CSV of Europe": text(
        lambda log: log.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y %H:%M:%S.%f"), "log.csv"
    ),
    "CSV of durations": text(lambda log: log.assign(time=since_start(log)).to_csv(index=False), "log.csv"),
    "CSV of digits": text(lambda log: log.to_csv(index=False, date_format="%H%M%S.%f"), "log.csv"),
    "UTF-16, packed": saved(
        lambda log, path: path.write_bytes(gzip.compress(log.to_csv().encode("utf-16"))), "log.gz"
    ),
    "JSON": text(lambda log: log.to_json(orient="records", date_format="iso"), "log.json"),
    "zipped parts": zipped_parts,
    "partitioned by trip": saved(lambda log, path: log.to_parquet(path, partition_cols=["trip_id"]), "parts"),
    "partitioned by DuckDB": by_duckdb("FORMAT parquet, PARTITION_BY (trip_id, half)"),
    "CSV partitioned by DuckDB": by_duckdb("FORMAT csv, PARTITION_BY (trip_id, half)"),
    "an index without a name": lambda log, folder: (
        log.assign(time=since_start(log)).set_index("time").rename_axis(None)
    ),
    "two levels without names": lambda log, folder: log.set_index(["trip_id", "time"]).rename_axis(
        [None, None]
    ),
    "objects": lambda log, folder: log.astype(object).assign(odd=[datetime.date.min, *range(1, len(log))]),
    "GeoPandas in feet": lambda log, folder: points(log, FEET),
    "GeoArrow in Mercator": lambda log, folder: points(log, 3857).to_arrow(
        index=False, geometry_encoding="geoarrow"
    ),
    "GeoParquet in feet": saved(lambda log, path: points(log, FEET).to_parquet(path), "log.parquet"),
    "GeoParquet's points": saved(
        lambda log, path: points(log, 3395).to_parquet(path, geometry_encoding="geoarrow"), "log.parquet"
    ),
    "Parquet's geometry": as_parquet_geometry,
    "two systems": in_two_systems,
    "GeoJSON points": text(lambda log: points(log, 3857).astype({"time": str}).to_json(), "log.geojson"),
    "a fourth coordinate": text(lambda log: features(log, with_fourth), "log.geojson"),
    "MF-JSON": text(lambda log: features(log, moving), "log.json"),
    "measures": lambda log, folder: parquet(measured(log), folder),
    "GPX": text(gpx, "log.gpx"),
    "KML": text(kml, "log.kml"),
    "TCX": text(tcx, "log.tcx"),
    "NMEA": a_file_each(nmea, "nmea"),
    "GPX and TCX": in_two_formats,
}
WITHOUT_TIMES = {
    "lines": lambda log, folder: lines(log, FEET),
    "GeoArrow's lines": lambda log, folder: lines(log).to_arrow(
        geometry_encoding="geoarrow", interleaved=True
    ),
    "GeoParquet's lines": saved(
        lambda log, path: lines(log, 3857).to_parquet(path, geometry_encoding="geoarrow"), "log.parquet"
    ),
    "lists": lambda log, folder: pl.DataFrame(
        {"way": [own[["lon", "lat"]].values.tolist() for own in trips(log)]}
    ),
    "a line a step": text(lambda log: steps(log).to_csv(index=False), "log.csv"),
}


def check(log, data, has_times=True):
    """Each trip, as a line to be matched, is passed by one whole trajectory, in its own time."""
    expected = trips(log)
    ways = geopandas.GeoSeries([shapely.LineString(own[["lon", "lat"]]) for own in expected], crs=4326)
    found = subtraj.match(ways, data, within=1, max_gap="none")
    passes = {
        name: np.asarray(found.passes[name]) for name in ("route", "trajectory", "first", "last", "seconds")
    }
    assert list(passes["route"]) == list(range(1, len(expected) + 1))
    assert sorted(passes["trajectory"]) == list(range(len(expected)))
    # Rounding may put the first or the last fix just beyond the line.
    assert passes["first"].max() <= 1
    assert set(np.array([len(own) for own in expected]) - passes["last"]) <= {1, 2}
    if has_times:
        assert passes["seconds"] == pytest.approx(
            [np.ptp(own.time).total_seconds() for own in expected], abs=0.06
        )


@pytest.fixture(params=range(3))
def shuffled(request):
    """The first is left in order."""
    log = random_trips(np.random.default_rng(request.param))
    return log.sample(frac=1, random_state=request.param).reset_index(drop=True) if request.param else log


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize("types", TYPES)
def test_every_type_in_every_carrier(types, carrier, shuffled, tmp_path):
    if types in ("decimals", "long ids") and carrier in ("polars", "DuckDB"):
        pytest.skip("it has no decimals of 256 bits")
    check(shuffled, CARRIERS[carrier](TYPES[types](shuffled), tmp_path))


@pytest.mark.filterwarnings("ignore:passed over .* that another file has too")
@pytest.mark.parametrize("layout", LAYOUTS | WITHOUT_TIMES)
def test_every_layout(layout, shuffled, tmp_path):
    check(shuffled, (LAYOUTS | WITHOUT_TIMES)[layout](shuffled, tmp_path), has_times=layout in LAYOUTS)


def test_a_table_of_arrow_gives_tables_of_arrow(log):
    passes = subtraj.routes(duckdb.from_df(log)).passes
    assert isinstance(passes, pa.Table) and pa.types.is_timestamp(passes["start_time"].type)
    assert passes["id"].to_pylist() == list(subtraj.routes(log).passes["id"])
