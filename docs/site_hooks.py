"""MkDocs hooks: bring in the two pages at the top of the project, and typeset the mathematics."""

import html
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.structure.files import File

ROOT = Path(__file__).parent.parent
OUTSIDE = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md"}


def on_files(files, config):
    """Add the README as the front page, and the guide for contributors."""
    for name, page in OUTSIDE.items():
        text = (ROOT / name).read_text(encoding="utf-8").replace("](docs/", "](")
        files.append(File.generated(config, page, content=text))
    return files


def on_page_markdown(markdown, **_):
    """Point the links to those two files at their pages."""
    return re.sub(
        r"\]\((?:\.\./)?(README\.md|CONTRIBUTING\.md)", lambda m: f"]({OUTSIDE[m[1]]}", markdown
    )


def on_page_content(content, **_):
    """Turn each formula into MathML, which browsers typeset with no script."""

    def typeset(found):
        display = "block" if found[1] == "div" else "inline"
        return convert(html.unescape(found[2]), display=display)

    return re.sub(r'<(span|div) class="arithmatex">(.*?)</\1>', typeset, content, flags=re.DOTALL)
