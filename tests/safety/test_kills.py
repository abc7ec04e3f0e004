import pytest

from benchmarks import kills, window_kills, xwindow


def test_nothing_that_was_reported_is_lost_to_a_kill(tmp_path):
    counts = kills.run(tmp_path, 10)
    assert counts["kills"] == 10
    assert counts["reported writes"]


@pytest.mark.skipif(not xwindow.is_available(), reason="needs Xvfb, openbox and xdotool")
def test_the_real_window_is_killed_at_work_and_loses_nothing(tmp_path):
    counts = window_kills.run(tmp_path, 4)
    assert counts["kills"] == 4
    for happened in ("saves", "loans", "commands"):
        assert counts[f"confirmed {happened}"]
    assert counts["file dialogs"]
    assert counts["rounds with a second window"]
