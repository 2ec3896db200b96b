"""Lengths and places in coordinate systems of every kind, however they are named, against pyproj's."""

import json
import warnings

import geopandas
import numpy as np
import pyproj
import pytest

import subtraj

CODES = [
    *(4326, 4269, 4258, 4277, 9707, 7844, 4807),  # Angles; the last in grads from Paris.
    *(25833, 32756, 27700, 31467, 3006, 2193, 2180, 3067, 3826, 2046),  # Transverse Mercator.
    *(2263, 2229, 2222, 26729, 6539),  # In feet.
    *(3857, 3395, 3000, 3832, 3994),  # Mercator.
    *(2154, 31370, 3347, 27572, 5070, 3577),  # Conic.
    *(3035, 3413, 3031, 28992, 2056, 5514, 23700, 4087, 6933, 7415),
]


def without_id(crs):
    return json.dumps({key: value for key, value in crs.to_json_dict().items() if key != "id"})


NAMES = {
    "code": lambda crs: crs.to_string(),
    "PROJJSON": without_id,
    "WKT": lambda crs: crs.to_wkt(),
    "Esri's WKT": lambda crs: crs.to_wkt("WKT1_ESRI"),
    "PROJ": lambda crs: crs.to_proj4(),
}


def way_in(crs):
    """Three kilometres to the north-east, as longitudes and latitudes."""
    area = crs.area_of_use
    lon = (area.west + area.east) / 2 if area.west < area.east else area.west + 1
    lat = 50.0 if area.north - area.south > 120 and area.north > 60 else (area.south + area.north) / 2
    return np.array(
        pyproj.Geod(ellps="WGS84").fwd([lon] * 31, [lat] * 31, [40] * 31, np.arange(31) * 100.0)[:2]
    )


@pytest.mark.filterwarnings("ignore:You will likely lose")
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("code", CODES)
def test_lengths_are_metres_on_the_ground(code, name):
    if (code, name) == (4807, "PROJ"):
        pytest.skip("a PROJ string cannot say that its angles are grads")
    crs = pyproj.CRS(code)
    degrees = way_in(crs)
    way = np.array(pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*degrees)).T
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = subtraj.routes([way] * 3, crs=NAMES[name](crs), within="50m")
    assert found.routes["length"] == pytest.approx([3000], rel=0.005)
    start = found.lines[0][0]
    if not np.allclose(start, way[0], rtol=0, atol=1e-6):
        is_datum_known = not any("datum" in str(warning.message) for warning in caught)
        off = pyproj.Geod(ellps="WGS84").inv(*start, *degrees[:, 0])[2]
        assert off < (20 if is_datum_known else 1500)


@pytest.mark.parametrize("crs", ["EPSG:2263", "EPSG:4807", "EPSG:3000", "+proj=aeqd +lat_0=40.8 +lon_0=-73"])
def test_a_frame_gets_its_lines_back_in_its_own_system(crs):
    degrees = way_in(pyproj.CRS(crs if crs.startswith("EPSG") else 2263))
    shapes = geopandas.points_from_xy(*np.tile(degrees, 3), crs=4326).to_crs(crs)
    frame = geopandas.GeoDataFrame({"trip": np.repeat(range(3), 31)}, geometry=shapes)
    found = subtraj.routes(frame, within="50m")
    assert found.routes.crs == frame.crs
    start = found.routes.to_crs(4326).geometry[0].coords[0]
    assert pyproj.Geod(ellps="WGS84").inv(*start, *degrees[:, 0])[2] < 5
    assert list(subtraj.match(found.routes, frame, within="50m").routes.trips) == [3]


@pytest.mark.parametrize("crs", ["EPSG:4978", "EPSG:1", "IGNF:LAMB93", 'LOCAL_CS["the hall"]'])
def test_a_system_that_cannot_be_used_is_refused_by_name(crs):
    with pytest.raises(ValueError, match=r'the system "(EPSG|IGNF|the hall).*coordinates="planar"'):
        subtraj.routes([np.ones((3, 2))], crs=crs)
