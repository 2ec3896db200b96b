"""The stubs and the examples are held to the module."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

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
