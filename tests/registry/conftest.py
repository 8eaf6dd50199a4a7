import sys
import textwrap

import pytest


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lay out a distribution as pip would, on the path of this test alone."""
    site = tmp_path / "site"
    site.mkdir()
    monkeypatch.syspath_prepend(site)
    modules = []

    def write(name, code="", *, version="1.0", plugin="lab", entry_points=None):
        modules.append(module := name.replace("-", "_"))
        info = site / f"{module}-{version}.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
        usual = f"[zcaq]\n{plugin} = {module}\n".encode()
        (info / "entry_points.txt").write_bytes(entry_points or usual)
        (site / f"{module}.py").write_text(f"import zcaq_core as zcaq\n{textwrap.dedent(code)}")
        sys.path_importer_cache.pop(str(site), None)
        return info

    yield write
    for module in modules:
        sys.modules.pop(module, None)


@pytest.fixture
def seed_code():
    """The text of a plugin with one seed, which by default gives a Golay pair of length 2."""

    def code(name, body="[[1, 1], [1, -1]]"):
        return (
            f"def {name}(length):\n    return {body}\n"
            f"@zcaq.hookimpl\ndef zcaq_seed_providers():\n    return [zcaq.SeedProvider({name})]\n"
        )

    return code
