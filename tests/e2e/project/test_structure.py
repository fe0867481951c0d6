"""The layers of docs/architecture.md hold, and no file depends on itself through others."""

import functools
import graphlib
import re
import subprocess

import pytest

from harness.system import BUILD, ROOT

pytestmark = pytest.mark.once
MODULES = ROOT / "modules"


@functools.cache
def dependencies():
    """{unit: the units that it includes or calls}. A unit is a .c file with its header."""
    graph, owners, calls = {}, {}, {}
    for path in MODULES.rglob("*.[ch]"):
        unit = str(path.relative_to(MODULES).with_suffix(""))
        graph.setdefault(unit, set()).update(re.findall(r'#include "(.+/.+)\.h"', path.read_text()))
    objects = [f"{path.relative_to(MODULES).with_suffix('.o')}" for path in MODULES.rglob("*.c")]
    symbols = subprocess.run(["nm", "-gA", *objects], cwd=BUILD / "objects/modules", check=True,
                             capture_output=True, text=True).stdout
    for unit, kind, name in re.findall(r"(?m)^(\S+)\.o:\w* +([UTDRB]) (\w+)$", symbols):
        if kind == "U":
            calls.setdefault(unit, []).append(name)
        else:
            owners[name] = unit
    assert len(calls) > 100
    for unit, names in calls.items():
        graph[unit].update(owners[name] for name in names if name in owners)
    return {unit: others - {unit} for unit, others in graph.items()}


def test_no_file_depends_on_itself_through_others():
    order = list(graphlib.TopologicalSorter(dependencies()).static_order())
    assert order.index("base/error") < order.index("httpd/request/dispatch")


def test_no_layer_depends_on_a_later_one():
    layers = re.findall(r"^\| `(\w+)/` \|", (ROOT / "docs/architecture.md").read_text(), re.M)
    assert sorted(layers) == sorted(folder.name for folder in MODULES.iterdir())

    def rank(unit):
        return layers.index(unit.partition("/")[0])

    assert [(unit, other) for unit, others in dependencies().items() for other in others
            if rank(other) > rank(unit)] == []
