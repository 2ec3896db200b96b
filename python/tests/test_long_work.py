"""Long work leaves the interpreter free, shows progress, and can be stopped."""

import _thread
import signal
import threading

import numpy as np
import pytest

import subtraj
from subtraj import _progress


def long_work(**keywords):
    """Outlasts the first report of progress by far, but ends by itself if nothing stops it."""
    walks = np.random.default_rng(3).normal(size=(40, 500, 2)).cumsum(axis=1)
    return subtraj.cluster(walks, effort=30, **keywords)


@pytest.fixture
def ctrl_c():
    """A background job ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_work(ctrl_c):
    has_begun = threading.Event()
    other = threading.Thread(target=lambda: has_begun.wait() and _thread.interrupt_main(), daemon=True)
    other.start()
    with pytest.raises(KeyboardInterrupt):
        long_work(progress=lambda _: has_begun.set())
    assert subtraj.find([[(0, 0)], [(0, 1)]], delta=1, length=1).clusters["members"] == [2]


def test_progress_is_told_in_words_and_its_error_stops_the_work():
    def refuse(words):
        if words != "preparing":
            raise LookupError(words)

    with pytest.raises(LookupError, match=r"cover|settling|refining"):
        long_work(progress=refuse)


@pytest.mark.parametrize("is_shown", [True, False])
def test_progress_goes_to_standard_error(is_shown, monkeypatch, capsys):
    show = _progress.Meter.__call__

    def show_once(meter, words):
        show(meter, words)
        raise KeyboardInterrupt

    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(_progress.Meter, "__call__", show_once)
    with pytest.raises(KeyboardInterrupt):
        long_work(progress=is_shown)
    assert capsys.readouterr().err.startswith("subtraj, ") == is_shown


@pytest.mark.parametrize("algorithm", ["envelope", "map-construct"])
def test_ctrl_c_stops_a_competitor(algorithm, ctrl_c):
    def interrupt(words):
        if words != "preparing":
            signal.raise_signal(signal.SIGINT)

    walks = np.random.default_rng(3).normal(size=(60, 300, 2)).cumsum(axis=1)
    with pytest.raises(KeyboardInterrupt):
        subtraj.cluster(walks, algorithm=algorithm, progress=interrupt)
