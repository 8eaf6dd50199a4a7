"""Phrases for messages, in the style of the core's own."""

from collections.abc import Sequence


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
