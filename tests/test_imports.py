"""The modules of the package import each other without any circle."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import workstation

PACKAGE = Path(workstation.__file__).parent


def module_name(file):
    parts = file.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


def imported_modules(file, modules):
    """Yields every module that a file imports, inside functions and for type checking too."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in modules else node.module


def test_no_module_imports_itself_through_others():
    files = {module_name(file): file for file in PACKAGE.rglob("*.py")}
    imports = {name: set(imported_modules(file, files)) for name, file in files.items()}
    # Sorting raises CycleError, which names the modules of a circle.
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("workstation.store") < order.index("workstation.library")
