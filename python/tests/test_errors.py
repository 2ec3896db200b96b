"""Errors name their cause, and a keyword where the command would name a flag."""

import numpy as np
import pytest

import subtraj


@pytest.mark.parametrize(
    ("verb", "keywords", "words"),
    [
        ("routes", {"within": "far"}, "within="),
        ("routes", {"within": -1}, "within"),
        ("routes", {"min_trips": 0}, "min_trips"),
        ("routes", {"id": "driver"}, "driver"),
        ("routes", {"lon": "lon", "x": "lat"}, "x="),
        ("routes", {"time_unit": "weeks"}, "time_unit="),
        ("network", {"max_speed": "fast"}, "max_speed="),
        ("cluster", {"algorithm": "sc-l"}, "length="),
        ("cluster", {"algorithm": "best"}, "algorithm="),
        ("cluster", {"c2": float("nan")}, "c2"),
        ("cluster", {"algorithm": "psc", "effort": 2}, "effort="),
        ("find", {"delta": 5}, "size="),
        ("find", {"delta": 5, "size": 2, "pareto": True}, "pareto="),
        ("bound", {"budget": "soon"}, "budget="),
    ],
)
def test_a_wrong_keyword(verb, keywords, words, log):
    with pytest.raises(ValueError, match=words) as raised:
        getattr(subtraj, verb)(log, **keywords)
    assert "--" not in str(raised.value)


def test_a_wrong_type(log):
    with pytest.raises(TypeError, match="min_length"):
        subtraj.network(log, min_length=5)
    with pytest.raises(TypeError, match="either_direction="):
        subtraj.routes(log, either_direction="no")
    with pytest.raises(TypeError, match="not int"):
        subtraj.routes(5)


def test_data_that_cannot_be_read(log, tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        subtraj.routes(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="lon="):
        subtraj.routes(log[["vehicle", "timestamp", "lon"]])
    with pytest.raises(ValueError, match="no "):
        subtraj.routes(log.iloc[:0])
    with pytest.raises(ValueError, match=r"trajectory 1 has the shape \(3,\)"):
        subtraj.routes([np.zeros((3, 2)), np.zeros(3)])


def test_strict_names_the_row(log):
    log.loc[7, "lon"] = np.inf
    with pytest.raises(ValueError, match="row 7"):
        subtraj.routes(log, strict=True)


def test_a_warning_points_at_the_caller(log):
    log.loc[7, "lon"] = np.nan
    with pytest.warns(subtraj.DataWarning) as caught:
        subtraj.routes(log)
    assert [warning.filename for warning in caught] == [__file__]


def test_the_data_is_not_written_over(file):
    before = file.read_bytes()
    with pytest.raises(ValueError, match="the data"):
        subtraj.routes(file).write(file)
    assert file.read_bytes() == before
