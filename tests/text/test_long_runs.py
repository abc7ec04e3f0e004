"""Very long runs of digits, which a search from every digit would never get through."""

import pytest

from workstation.text.direction import END_ISOLATE, LEFT_TO_RIGHT, isolate_runs


@pytest.mark.parametrize("digit", ["1", "۱"])
def test_a_very_long_number_is_left_as_it_is(digit):
    text = "شماره " + digit * 500_000
    assert isolate_runs(text) == text


@pytest.mark.parametrize("run", ["3D", "1" * 1000 + "st", "964-446-333", "۹۶۴-۴۴۶-۳۳۳"])
def test_a_run_that_opens_with_digits_is_isolated_whole(run):
    assert isolate_runs(f"کتاب {run} نو") == f"کتاب {LEFT_TO_RIGHT}{run}{END_ISOLATE} نو"
