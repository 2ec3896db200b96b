"""Each function gives what the command of its name gives."""

import inspect
import json
import re
import typing

import numpy as np
import pandas as pd
import pytest

import subtraj

CASES = [
    ("routes", {}, []),
    ("routes", {"within": "40m", "min_trips": 7}, ["--within", "40m", "--min-trips", 7]),
    ("network", {"either_direction": True}, ["--either-direction"]),
    ("cluster", {"c2": 0.001}, ["--c2", 0.001]),
    ("cluster", {"algorithm": "sc-l", "length": 8}, ["--algorithm", "sc-l", "--length", 8]),
    ("find", {"delta": 60, "size": 7}, ["--delta", 60, "--size", 7]),
]


def assert_same_table(table, written):
    assert len(table) == len(written) > 0
    for name in written.columns:
        if name.endswith("_time"):
            assert list(table[name]) == list(pd.to_datetime(written[name]))
        elif written[name].dtype.kind == "f":
            np.testing.assert_allclose(table[name], written[name], atol=0.01, err_msg=name)
        else:
            assert list(table[name]) == list(written[name]), name


@pytest.mark.parametrize(("verb", "keywords", "flags"), CASES)
def test_a_frame_gives_the_files_of_the_command(verb, keywords, flags, log, file, command, tmp_path):
    found = getattr(subtraj, verb)(log, **keywords)
    for suffix in ("csv", "geojson"):
        ours, its = tmp_path / f"ours.{suffix}", tmp_path / f"its.{suffix}"
        found.write(ours)
        command(verb, file, *flags, "--output", its)
        assert ours.read_text() == its.read_text()
    table = found.members if isinstance(found, subtraj.Clusters) else found.passes
    assert_same_table(table, pd.read_csv(tmp_path / "its.csv"))


@pytest.mark.parametrize(("verb", "name"), [("routes", "routes"), ("network", "segments")])
def test_the_lines_have_the_fields_of_the_geojson(verb, name, log, file, command, tmp_path):
    found = getattr(subtraj, verb)(log)
    command(verb, file, "--output", tmp_path / "lines.geojson")
    features = json.loads((tmp_path / "lines.geojson").read_text())["features"]
    written = pd.DataFrame([feature["properties"] for feature in features])
    assert list(getattr(found, name).columns) == list(written.columns)
    assert_same_table(getattr(found, name), written)
    for line, feature in zip(found.lines, features, strict=True):
        np.testing.assert_allclose(line, feature["geometry"]["coordinates"], atol=1e-6, rtol=0)


def test_match_takes_a_result_or_its_file(log, file, command, tmp_path):
    routes = subtraj.routes(log)
    routes.write(tmp_path / "routes.geojson")
    command("match", tmp_path / "routes.geojson", file, "--output", tmp_path / "its.csv")
    for lines in (routes, tmp_path / "routes.geojson"):
        assert_same_table(subtraj.match(lines, log).passes, pd.read_csv(tmp_path / "its.csv"))


def test_the_score_and_the_bound_are_the_commands(log, file, command, tmp_path):
    found = subtraj.cluster(log, c2=0.001)
    bound = subtraj.bound(log, c2=0.001, certificate=tmp_path / "prices")
    assert found.score == json.loads(command("cluster", file, "--c2", 0.001, "--json").stdout)["score"]
    printed = json.loads(command("bound", file, "--c2", 0.001, "--json").stdout)
    assert 0 < bound.lower_bound == printed["lower_bound"] <= found.score
    assert subtraj.bound(file, check=tmp_path / "prices").lower_bound == bound.lower_bound


@pytest.mark.parametrize("verb", ["routes", "network", "match", "cluster", "find", "bound"])
def test_every_flag_that_decides_a_result_is_a_keyword(verb, command):
    flags = re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(verb, "--help").stdout, re.MULTILINE)
    flags = {flag.replace("-", "_") for flag in flags}
    function = getattr(subtraj, verb)
    keywords = {*inspect.signature(function).parameters, *typing.get_type_hints(subtraj.Reading)}
    assert keywords - flags <= {"data", "lines", "progress", "reading"}
    outputs = {"output", "lines", "trips", "rows", "nodes", "turns"}
    assert flags - keywords <= {"help", "json", "quiet", "design", "tiles", "work", "objective", *outputs}
    assert function.__doc__


def test_the_command_has_the_version_and_fails_with_a_cause(command, tmp_path):
    assert command("--version").stdout.split() == ["subtraj", subtraj.__version__]
    failed = command("routes", tmp_path / "absent.csv", check=False)
    assert failed.returncode == 1
    assert "absent.csv" in failed.stderr
