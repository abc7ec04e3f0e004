"""Describes what scripts and other programs can rely on, as lists of facts by subject.

A release's facts are recorded, and every one of them must still be true. Facts are worded so
that an addition, such as a new flag, choice or JSON key, makes none of the old ones false.
"""

import inspect
import io
import json
import os
import re
import runpy
import shlex
import subprocess
import sys
import tomllib
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from http.client import HTTPConnection
from pathlib import Path
from unittest.mock import patch
from urllib.parse import quote, unquote_plus, urlsplit
from xml.etree import ElementTree

import click

import workstation
from tests.promises import libraries
from workstation.cli.root import bargedan

USAGE = tomllib.loads(Path(__file__).with_name("usage.toml").read_text(encoding="utf-8"))
PACKAGE_ROOT = Path(workstation.__file__).parent.parent
PARTS = ("commands", "answers", "routes", "python")

_SRU_VALUES = {
    "nextRecordPosition",
    "numberOfRecords",
    "recordPacking",
    "recordPosition",
    "recordSchema",
    "uri",
    "version",
}


def describe_commands(command=bargedan, name="bargedan"):
    """Returns the arguments and flags that each command declares."""
    context = click.Context(command, **command.context_settings)
    facts, position = ["exists"], 0
    for parameter in command.get_params(context):
        if isinstance(parameter, click.Argument):
            position += 1
            spellings = [f"argument {position}"]
        else:
            spellings = [*parameter.opts, *parameter.secondary_opts]
        for spelling in spellings:
            facts += [f"{spelling} {fact}" for fact in _parameter_facts(parameter)]
    described = {name: facts}
    if isinstance(command, click.Group):
        for child in command.list_commands(context):
            described |= describe_commands(command.get_command(context, child), f"{name} {child}")
    return described


def _parameter_facts(parameter):
    info = parameter.to_info_dict()
    if info.get("is_flag"):
        return ["is a flag"]
    facts = ["takes a value"]
    facts += [f"accepts {choice}" for choice in info["type"].get("choices", ())]
    if not info["required"]:
        facts.append("may be left out")
    if info["multiple"] or info["nargs"] == -1:
        facts.append("may be repeated")
    if isinstance(info["default"], str | int):
        facts.append(f"defaults to {info['default']!r}")
    return facts


def describe_answers(folder):
    """Runs the commands of usage.toml in turn, and returns each one's exit status and JSON."""
    for name, text in USAGE["files"].items():
        (folder / name).write_text(text.replace("LONG_TEXT", "water " * 2000), encoding="utf-8")
    described = {}
    with chdir(folder), patch.dict(os.environ, USAGE["environment"]):
        for line in USAGE["commands"]:
            described[_unique(line, described)] = _answer_facts(line)
        Path("library.bargedan").write_bytes(b"This is no longer a library. " * 1000)
        for line in USAGE["commands_after_damage"]:
            described[f"{line} (damaged)"] = _answer_facts(line)
    return described


def _unique(line, taken):
    """Names a command that is run more than once."""
    while line in taken:
        line += " (again)"
    return line


def _answer_facts(line):
    """Does in this process what `python -m workstation` does, which saves a start each time."""
    arguments = ["bargedan", "--library", "library.bargedan", *shlex.split(line), "--json"]
    output = io.StringIO()
    with (
        patch.object(sys, "argv", arguments),
        redirect_stdout(output),
        redirect_stderr(io.StringIO()),
    ):
        try:
            runpy.run_module("workstation", run_name="__main__")
        except SystemExit as stop:
            status = stop.code
    answer = json.loads(output.getvalue())
    facts = [f"exits with {status}", *sorted(set(_json_facts(answer, "")))]
    if answer.get("ok") is False and "reason" in answer:
        facts.append(f".reason = {answer['reason']}")
    return facts


def _json_facts(value, path):
    """Yields the type at each path, and the values of the keys that scripts branch on."""
    if path:
        yield f"{path} is {type(value).__name__}"
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _json_facts(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _json_facts(inner, f"{path}[]")
    elif path.endswith((".ok", ".code", ".state", ".format", ".type", ".due", ".expires")):
        yield f"{path} = {value}"


def describe_routes(folder):
    """Serves the first released library, and returns what each request of usage.toml gets."""
    with _serving(libraries.unpack(libraries.FOLDERS[0], folder)) as announcement:
        described = {"serve": sorted(_json_facts(announcement, ""))}
        server = urlsplit(announcement["address"]).netloc
        for target in USAGE["requests"]:
            described[f"GET {target}"] = _response_facts(server, "GET", target)
        for content_type, body in USAGE["sru_posts"].items():
            facts = _response_facts(server, "POST", "/sru", body, content_type)
            described[f"POST /sru as {content_type}"] = facts
    return described


@contextmanager
def _serving(path):
    """Runs `serve` on a free port of this computer, and yields the JSON that it prints."""
    user = libraries.ADMINISTRATOR
    command = [sys.executable, "-m", "workstation", "--library", path, "--user", user]
    command += ["serve", "--host", "127.0.0.1", "--port", "0", "--json"]
    environment = os.environ | {
        "BARGEDAN_PASSWORD": libraries.PASSWORDS[user],
        "XDG_DATA_HOME": str(path.parent),
    }
    with subprocess.Popen(
        command, cwd=PACKAGE_ROOT, env=environment, stdout=subprocess.PIPE
    ) as server:
        try:
            yield json.loads(server.stdout.readline())
        finally:
            server.terminate()


def _response_facts(server, method, target, body="", content_type=None):
    connection = HTTPConnection(server, timeout=120)
    try:
        headers = {"Content-Type": content_type} if content_type else {}
        connection.request(method, quote(target, safe="/?&="), body.encode(), headers)
        response = connection.getresponse()
        content = response.read()
    finally:
        connection.close()
    facts = [f"status {response.status}"]
    kind = response.headers.get_content_type()
    if kind == "text/html":
        facts += ["is HTML", *_page_facts(target, content.decode())]
    elif kind == "text/xml":
        facts += ["is XML", *sorted(set(_sru_facts(ElementTree.fromstring(content), "")))]
    return facts


def _page_facts(target, page):
    """Tells what a page lists and in which language, which shows that parameters take effect."""
    facts = ["language " + re.search(r'<html[^>]* lang="(\w+)"', page)[1]]
    path = urlsplit(target).path
    if path == "/":
        ids = dict.fromkeys(re.findall(r'href="/record/(\d+)', page))
        facts.append(f"lists the records [{', '.join(ids)}]")
    elif path == "/headings":
        first = unquote_plus(re.search(r'href="/\?q=([^"&]+)', page)[1])
        facts.append(f"starts at {first}")
    return facts


def _sru_facts(element, parent):
    """Yields the path and namespace of each element, and the values that clients act on."""
    namespace, _, name = element.tag.removeprefix("{").rpartition("}")
    path = f"{parent}/{name}"
    yield f"{path} in {namespace}"
    if name in _SRU_VALUES:
        yield f"{path} = {element.text}"
    elif name == "datafield" and element.get("tag") in ("200", "245"):
        yield f"the title is in {element.get('tag')}"
    elif name == "name" and "set" in element.attrib:
        yield f"has the index {element.get('set')}.{element.text}"
    for child in element:
        yield from _sru_facts(child, path)


def describe_python(folder):
    """Returns the exported names, the stable methods' signatures, and what those give back."""
    library_class = workstation.Library
    project = tomllib.loads((PACKAGE_ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    described = {
        "scripts": list(project["project"]["scripts"]),
        "workstation": [name for name in workstation.__all__ if hasattr(workstation, name)],
        "Library.open": _signature_facts(library_class.open),
        "Library.search": _signature_facts(library_class.search),
        "Library.close": _signature_facts(library_class.close),
    }
    with library_class.open(str(libraries.unpack(libraries.FOLDERS[0], folder))) as library:
        result = library.search("آبیاری", scope="subject")
        described["result"] = [
            f"hits is {type(result.hits).__name__}",
            f"total is {type(result.total).__name__}",
        ]
        hit = result.hits[0]
        described["hit"] = [
            f"{name} is {type(getattr(hit, name)).__name__}"
            for name in dir(hit)
            if not name.startswith("_")
        ]
    try:
        library_class.open(folder / "absent.bargedan", create=False)
    except workstation.BargedanError as error:
        described["BargedanError"] = [f"finding.code = {error.finding.code}"]
    return described


def _signature_facts(function):
    facts, required = [], []
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        name = parameter.name
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            facts.append(f"{name} may be given by name")
        if parameter.kind is not parameter.KEYWORD_ONLY:
            facts.append(f"{name} may be given at position {position}")
        if parameter.default is parameter.empty:
            required.append(name)
        elif not callable(parameter.default):
            facts.append(f"{name} defaults to {parameter.default!r}")
    return [*facts, f"needs only ({', '.join(required)})"]


def describe(part, folder):
    """Returns the facts of one of `PARTS`. Whatever files that takes are made in `folder`."""
    if part == "commands":
        return describe_commands()
    describers = {"answers": describe_answers, "routes": describe_routes, "python": describe_python}
    return describers[part](folder)
