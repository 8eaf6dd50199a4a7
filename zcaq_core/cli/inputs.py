"""An argument that is either a recipe or a file, and the flags that say how to read a file."""

import os
import re
import sys
from typing import Annotated

import attrs
from cyclopts import Parameter

import zcaq_core as zcaq
from zcaq_core.model.codebook import Built
from zcaq_core.model.errors import listing, shorten
from zcaq_core.services.formats.options import Layout, Options
from zcaq_core.services.formats.outcomes import Found
from zcaq_core.services.formats.reading import read_sets

_LAYOUT = (
    "Where the members are. arrays: blocks, or the first axis; pages: the last axis; wrapped: "
    "each block is one sequence; sets, lines: each block, or each line, is a set of its own."
)


@Parameter(name="*", group="How to read a file")
@attrs.frozen(kw_only=True)
class Reading(Options):
    """The flags of every command that reads a file.

    Args:
        phases: The alphabet. Digits count up to it, and entries snap to it.
        line: Of several sets, take the one that starts on this line.
        symbols: The character for each phase digit from 0 up, such as +j-i.
        tolerance: How far an entry may be from its true value.
        numbers: What the numbers are. parts: real and imaginary; half-turns: multiples of pi.
        bits: The length of sequences that are packed in hex or in bytes.
        users: Read a codebook: the members, in order, are this many users' sets.
        any_modulus: Take the entries just as they are, and divide by no common modulus.
        pad: Fill members that are shorter than the rest with zeros at their ends.
        format: The format that is to read it, from 'zcaq list'.
        variables: A variable, or a named row or column, to take. May be repeated.
        header: Whether the first row of numbers is a header.
        index: Whether the first column of numbers is an index.
    """

    layout: Annotated[Layout | None, Parameter(help=_LAYOUT)] = None
    variables: Annotated[tuple[str, ...], Parameter(name="--variable")] = ()
    header: Annotated[bool | None, Parameter(negative="--no-header")] = None
    index: Annotated[bool | None, Parameter(negative="--no-index")] = None


NO_FLAGS = Reading()


def is_file(text: str) -> bool:
    """Tell a file, or ``-`` for standard input, from a recipe."""
    # A missing "pair (1).txt" is a missing file, and not a recipe with a fault.
    return text == "-" or os.path.exists(text) or bool(re.search(r"\.[A-Za-z]\w*$", text))


def read_file(text: str, reading: Options, *, one: bool = False) -> list[Found]:
    """Return the sets, or the ``one`` set, in the file of this name, or for ``-`` in the input."""
    if text != "-":
        return read_sets(text, reading, one=one)
    if sys.stdin is None:
        raise zcaq.ZcaqError("standard input is closed.")
    return read_sets(getattr(sys.stdin, "buffer", sys.stdin), reading, "standard input", one=one)


def read_or_build(text: str, reading: Options = NO_FLAGS) -> Built:
    """Read the file of this name, or standard input for ``-``; or else build the recipe."""
    if is_file(text):
        return read_file(text, reading, one=True)[0].codes
    if "(" not in text:
        raise zcaq.ZcaqError(
            f'{shorten(text)!r} is neither a file nor a recipe such as "quad(liu(24), golay(32))".'
        )
    given = [*reading.given(), *(["format"] if reading.format else [])]
    if given:
        flags = [f"--{key.replace('variables', 'variable').replace('_', '-')}" for key in given]
        raise zcaq.ZcaqError(
            f"{listing(flags)} {'say' if flags[1:] else 'says'} how to read a file. A recipe has "
            "its own arguments, as in golay(8, phases=4) or ccc(4, 8)."
        )
    return zcaq.build(text)
