"""Whatever a release offered to scripts and other programs is still offered."""

import json
import shlex
from pathlib import Path

import pytest

from tests.promises import surface

RELEASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("surface-*.json"))
}


def broken_promises(released, today):
    """Returns the released facts that are no longer true, beside those that took their place."""
    broken = {}
    for subject, facts in released.items():
        now = today.get(subject, [])
        lost = [fact for fact in facts if fact not in now]
        if lost:
            broken[subject] = {"lost": lost, "new": [fact for fact in now if fact not in facts]}
    return broken


@pytest.mark.parametrize("part", surface.PARTS)
def test_all_that_was_released_still_holds(part, tmp_path, qapp):
    today = surface.describe(part, tmp_path)
    assert RELEASES
    for name, released in RELEASES.items():
        assert released[part]
        broken = broken_promises(released[part], today)
        assert not broken, f"{name}: {json.dumps(broken, ensure_ascii=False, indent=1)}"


def test_a_loss_breaks_a_promise_and_an_addition_does_not():
    released = {"lend": ["--date", "--override"], "renew": ["--date"]}
    assert not broken_promises(released, {**released, "renew": ["--date", "--all"], "new": []})
    assert broken_promises(released, {"lend": ["--date", "--force"]}) == {
        "lend": {"lost": ["--override"], "new": ["--force"]},
        "renew": {"lost": ["--date"], "new": []},
    }


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_command_was_run_to_success_and_with_every_flag(release):
    """Otherwise some JSON keys would be missing from what was recorded."""
    commands, answers = RELEASES[release]["commands"], RELEASES[release]["answers"]
    for name, facts in commands.items():
        is_group = any(other.startswith(f"{name} ") for other in commands)
        if is_group or name == "bargedan serve":
            continue
        lines = [line for line in answers if without_global_options(line).startswith(f"{name} ")]
        assert any("exits with 0" in answers[line] for line in lines), name
        flags = {fact.split()[0] for fact in facts if fact.startswith("--")}
        used = {word for line in lines for word in line.split()}
        assert flags - used <= {"--help", "--json"}, name


def without_global_options(line):
    words = shlex.split(line)
    while words[0].startswith("--"):
        words = words[2:]
    return " ".join(["bargedan", *words, ""])
