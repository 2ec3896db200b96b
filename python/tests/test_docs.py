"""The stubs and the examples are held to the module."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import subtraj

DOCS = Path(__file__).parents[2] / "docs"


def examples(page):
    return re.findall(r"```(?:python|pycon)\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def test_the_stubs_describe_the_module(tmp_path):
    (tmp_path / "mypy.ini").write_text("[mypy]\nignore_missing_imports = true\n")
    words = [sys.executable, "-m", "mypy.stubtest", "--mypy-config-file", "mypy.ini", "subtraj._core"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_the_examples_print_what_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest("\n".join(examples("python.md")), {}, "python.md", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert outcome.attempted > 10
    assert outcome.failed == 0


def test_a_network_loads_into_networkx(log, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    subtraj.network(log).write("network.geojson")
    names = {}
    exec(examples("network.md")[0], names)
    assert sorted(names["graph"].edges(data="trips")) == [(1, 2, 14), (2, 3, 8), (2, 4, 6)]


def test_the_tutorial_gives_times_by_hour_and_two_periods(log, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # A month later, in the afternoon, the same vans take twice as long.
    start = log.groupby("vehicle").timestamp.transform("min")
    later = log.assign(
        vehicle=log.vehicle + "b",
        timestamp=start + pd.Timedelta(days=31, hours=8) + 2 * (log.timestamp - start),
    )
    pd.concat([log, later]).to_csv("trips.csv", index=False)
    names = {}
    exec("".join(examples("tutorial.md")), names)
    assert sorted(names["flows"]) == [2, 12, 16]
    assert sorted(set(map(tuple, names["ways"]))) == [(1, 2), (1, 3)]
    assert names["by_hour"][16] == pytest.approx(2 * names["by_hour"][8], rel=0.02)
    table = names["side_by_side"]
    assert table.trips.to_numpy().tolist() == [[14, 14], [8, 8], [6, 6]]
    assert list(table.median_seconds["2024-04"]) == pytest.approx(list(2 * table.median_seconds["2024-03"]))
