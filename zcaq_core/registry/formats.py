"""The descriptor of a file format."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from zcaq_core.model.errors import ZcaqError
from zcaq_core.registry.descriptors import Descriptor


def _suffixes(suffixes: str | Sequence[str]) -> tuple[str, ...]:
    listed = [suffixes] if isinstance(suffixes, str) else list(suffixes)
    for suffix in listed:
        if not isinstance(suffix, str) or not re.fullmatch(r"(?:\.[\w-]+)+", suffix):
            raise ZcaqError(f"a suffix is a dot and a word, such as '.rle', got {suffix!r}.")
    return tuple(suffix.lower() for suffix in listed)


@attrs.frozen(eq=False, slots=False, init=False)
class Format(Descriptor):
    """A way to read sets from files, to write them, or both.

    Args:
        name: Its name in ``zcaq list`` and in messages.
        suffixes: The endings of its files' names, such as ``".rle"``.
        read: ``read(data)`` takes a file's bytes, and returns what a provider may return. It
            also gets those keywords of `load` that it names, if the user gave them.
        write: ``write(codes)`` returns the bytes of a file. It also gets the file's ``name``, if
            it names that.
        recognises: ``recognises(data)`` tells whether a file's bytes are in this format.
        any_modulus: Whether it is right for entries whose modulus is not 1.

    Examples:
        >>> def signs(codes):
        ...     return np.int8(codes).tobytes()
        >>> Format("signs", suffixes=[".signs"], write=signs).suffixes
        ('.signs',)
    """

    kind = namespace = "format"
    hook = "zcaq_formats"
    api = 3
    supplied = 1

    suffixes: tuple[str, ...] = attrs.field(kw_only=True, converter=_suffixes)
    read: Callable[..., Any] | None = attrs.field(kw_only=True)
    write: Callable[..., bytes] | None = attrs.field(kw_only=True)
    recognises: Callable[[bytes], bool] | None = attrs.field(kw_only=True)
    any_modulus: bool = attrs.field(kw_only=True)

    def __init__(
        self,
        name: str,
        *,
        suffixes: str | Sequence[str] = (),
        read: Callable[..., Any] | None = None,
        write: Callable[..., bytes] | None = None,
        recognises: Callable[[bytes], bool] | None = None,
        any_modulus: bool = False,
    ) -> None:
        function = read or write
        if function is None:
            raise ZcaqError(f"the format {name} needs read=, write= or both.")
        if not all(part is None or callable(part) for part in (read, write, recognises)):
            raise ZcaqError(f"read=, write= and recognises= of the format {name} are functions.")
        if write and ".json" in _suffixes(suffixes):
            raise ZcaqError(f"zcaq writes .json itself; give {name} a suffix such as .{name}.json.")
        self.__attrs_init__(
            function,
            name=name,
            suffixes=suffixes,
            read=read,
            write=write,
            recognises=recognises,
            any_modulus=any_modulus,
        )
