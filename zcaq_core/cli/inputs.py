"""An argument that is either a recipe or a file."""

import os
import re
import sys

import zcaq_core as zcaq
from zcaq_core.model.codebook import Built
from zcaq_core.model.errors import shorten
from zcaq_core.services.formats.options import Layout


def is_file(text: str) -> bool:
    """Tell a file, or ``-`` for standard input, from a recipe."""
    # A missing "pair (1).txt" is a missing file, and not a recipe with a fault.
    return text == "-" or os.path.exists(text) or bool(re.search(r"\.[A-Za-z]\w*$", text))


def read_or_build(
    text: str, phases: int | None, layout: Layout | None, users: int | None = None
) -> Built:
    """Read the file of this name, or standard input for ``-``; or else build the recipe."""
    if text == "-":
        if sys.stdin is None:
            raise zcaq.ZcaqError("standard input is closed.")
        return zcaq.load(
            getattr(sys.stdin, "buffer", sys.stdin), phases=phases, layout=layout, users=users
        )
    if is_file(text):
        return zcaq.load(text, phases=phases, layout=layout, users=users)
    if "(" in text:
        if phases is not None or layout is not None:
            raise zcaq.ZcaqError(
                "--phases and --layout say how to read a file. In a recipe they are keywords, "
                "as in golay(8, phases=4)."
            )
        if users is not None:
            raise zcaq.ZcaqError(
                "--users says how to read a file. A recipe has its own users, as in ccc(4, 8)."
            )
        return zcaq.build(text)
    raise zcaq.ZcaqError(
        f'{shorten(text)!r} is neither a file nor a recipe such as "quad(liu(24), golay(32))".'
    )
