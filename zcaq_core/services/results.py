"""Hand over a command's result so that it cannot be lost.

A command calls `check_output` before its work and `print_and_save` after it.
"""

import io
import sys
from pathlib import Path

from zcaq_core.model.codebook import Codebook
from zcaq_core.model.codeset import CodeSet
from zcaq_core.services.files import require_writable

_STANDARD_OUTPUT = Path("-")


def check_output(output: Path | None) -> None:
    """Refuse a file that a set could not be saved in, for its suffix or for its place.

    Args:
        output: The value of ``-o``, or `None` if nothing is to be saved.

    Examples:
        >>> check_output(Path("missing/pair.json"))
        Traceback (most recent call last):
        zcaq_core.model.errors.ZcaqError: cannot write missing/pair.json: there is no folder ...
    """
    if output is not None and output != _STANDARD_OUTPUT:
        from zcaq_core.services.formats import writer_for

        writer_for(output)
        require_writable(output)


def print_and_save(
    text: str, codes: CodeSet | Codebook, output: Path | None, *, json: bool = False
) -> None:
    """Print a result and then save its set. If either fails, the other is still done.

    Args:
        text: What the command has to say.
        codes: The set or codebook to save.
        output: The value of ``-o``, or `None` if nothing is to be saved. With ``-`` the set goes
            to standard output, and ``text`` to standard error.
        json: Whether standard output takes the set as JSON, in place of text.

    Examples:
        >>> print_and_save("zone 2", CodeSet.from_values([[1, 1], [1, -1]]), None)
        zone 2
    """
    if output == _STANDARD_OUTPUT:
        from zcaq_core.services.formats import writer_for

        print(text, file=sys.stderr or io.StringIO(), flush=True)
        # Whole or not at all, so that no pipe is fed a part of a set.
        whole = writer_for("set.json" if json else "set.txt")(codes)
        print(whole.decode(), end="", flush=True)
        return
    try:
        print(text, flush=True)
    finally:
        if output is not None:
            from zcaq_core.services.formats import save

            save(codes, output)
