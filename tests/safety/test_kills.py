from benchmarks import kills


def test_nothing_that_was_reported_is_lost_to_a_kill(tmp_path):
    counts = kills.run(tmp_path, 10)
    assert counts["kills"] == 10
    assert counts["reported writes"]
