import re

import click
import pytest

from tests.builders import ROOT
from workstation.cli.root import bargedan
from workstation.ui.commands.table import COMMANDS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def commands(group, prefix=""):
    for name in group.list_commands(click.Context(group)):
        command = group.commands[name]
        if isinstance(command, click.Group):
            yield from commands(command, f"{name} ")
        else:
            yield prefix + name, command


@pytest.mark.parametrize(("name", "command"), list(commands(bargedan)))
def test_every_command_and_flag_is_in_the_reference(name, command):
    lines = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8").splitlines()
    (row,) = [line for line in lines if re.match(rf"\| `{name}\b", line)]
    flags = {flag for each in command.params for flag in each.opts if flag.startswith("--")}
    assert set(re.findall(r"--[a-z][\w-]+", row)) == flags - {"--json"}


@pytest.mark.parametrize("guide", ["guide.md", "guide.fa.md"])
def test_every_key_that_a_guide_names_exists(guide):
    text = (ROOT / "docs" / guide).read_text(encoding="utf-8")
    named = set(re.findall(r"\*\*((?:Ctrl|Alt)\+[\w+]+|F\d)\*\*", text))
    assert named
    assert named <= {keys for command in COMMANDS for keys in command.keys}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
