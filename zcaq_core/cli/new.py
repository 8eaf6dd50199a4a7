"""``zcaq new``."""

from zcaq_core.cli.flags import Json
from zcaq_core.services.printing import json_text
from zcaq_core.services.scaffold import derived_names, scaffold

_NEXT = """\
Next:
  pip install -e "./{folder}[test]"
  zcaq build "quad({seed}(17), golay(8))" --metric {metric}
  pytest {folder}"""


def command(name: str, /, *, json: Json = False) -> str:
    """Start a plugin package in ./NAME, with a working seed, arrays, codebook, metric and tests.

    Args:
        name: Such as radar-lab. Every name in the package derives from it.
    """
    paths = [path.as_posix() for path in scaffold(name)]
    names = derived_names(name)
    if json:
        return json_text(names | {"files": paths})
    written = "\n  ".join([f"Wrote the package {names['distribution']}:", *paths])
    return f"{written}\n\n{_NEXT.format(**names)}"
