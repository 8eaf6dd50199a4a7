"""A library may rename its private names in any release, so the source uses none of them."""

import ast
from pathlib import Path

import pytest

import zcaq_core
import zcaq_plugins


def is_private(dotted):
    return any(part.startswith("_") and not part.endswith("__") for part in dotted.split("."))


def private_names(source):
    nodes = list(ast.walk(ast.parse(source)))
    imported = {}
    for node in nodes:
        if isinstance(node, ast.Import):
            imported |= {a.asname or a.name.partition(".")[0]: a.name for a in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            imported |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
    foreign = {name: full for name, full in imported.items() if not full.startswith("zcaq")}
    private = [node for node in nodes if isinstance(node, ast.Attribute) and is_private(node.attr)]
    used = [name for name in map(ast.unparse, private) if name.partition(".")[0] in foreign]
    return {name for name in [*foreign.values(), *used] if is_private(name)}


def test_the_check_finds_what_it_looks_for():
    source = "import a\nfrom b._c import d\nfrom zcaq_core import _e\na._f.g, a.__version__, x._h"
    assert private_names(source) == {"b._c.d", "a._f"}


@pytest.mark.parametrize("package", [zcaq_core, zcaq_plugins])
def test_the_source_names_nothing_private_of_a_library(package):
    files = Path(package.__path__[0]).rglob("*.py")
    found = {name for file in files for name in private_names(file.read_bytes())}
    # Python documents this one, in spite of its underscore.
    assert found <= {"os._exit"}
