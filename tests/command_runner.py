"""Runs the command line in this process."""

import json

import pytest

from workstation import cli


@pytest.fixture
def bargedan(tmp_path, capsys, qapp):
    """Runs a command with --json, checks its exit status, and returns what it printed."""

    def run(*arguments, status=0):
        library = ["--library", str(tmp_path / "test.bargedan")]
        assert cli.run([*library, *map(str, arguments), "--json"]) == status
        return json.loads(capsys.readouterr().out)

    return run
