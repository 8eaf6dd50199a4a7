"""Phrases for messages, in the style of the core's own."""

from collections.abc import Sequence

from zcaq_core import Codebook, CodeSet


def size_text(size: Sequence[int]) -> str:
    """Write a shape or a zone, such as ``24`` or ``24x32``."""
    return "x".join(str(side) for side in size)


def listing(items: Sequence[str], word: str = "and") -> str:
    """Join some items into ``a, b and c``."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {word} {items[-1]}"


def counted(number: int, noun: str) -> str:
    """Write ``1 member`` or ``2 members``."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def shorten(text: str, width: int = 60) -> str:
    """Keep only the two ends of a text that is longer than ``width``."""
    if len(text) <= width:
        return text
    keep = (width - 3) // 2
    return f"{text[:keep]}...{text[-keep:]}"


def member_name(codes: CodeSet | Codebook, index: int) -> str:
    """Name a member as papers do: a and b in a pair, and otherwise x1, x2, ... or X1, X2, ..."""
    if len(codes.shape) == 2:
        return f"X{index + 1}"
    return "ab"[index] if codes.count == 2 else f"x{index + 1}"


def describe(codes: CodeSet | Codebook) -> str:
    """Say what it is, as a report does: ``4 binary 24x32 arrays``."""
    kind, joint, zeros = codes.alphabet.partition(" with ")
    if len(codes.shape) == 1:
        members = f"{counted(codes.count, f'{kind} sequence')} of length {codes.shape[0]}"
    else:
        members = counted(codes.count, f"{kind} {size_text(codes.shape)} array")
    users = f"{counted(codes.users, 'user')}, each with " if isinstance(codes, Codebook) else ""
    return users + members + joint + zeros
