"""Why a file is refused, and the flags that would read it. The message is written once, here."""

import json
import shlex
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from zcaq_core.model.errors import ZcaqError, listing, shorten


class Place(NamedTuple):
    """Where in a file something is: a ``line``, and a ``spot`` such as ``entry 2`` or ``X(1, 3)``.

    Typed sequences have no lines, so their ``unit`` is ``sequence``.
    """

    line: int | None = None
    spot: str = ""
    unit: str = "line"

    def __str__(self) -> str:
        line = f"{self.unit} {self.line}" if self.line else ""
        return ", ".join(filter(None, [line, self.spot]))


class Way(NamedTuple):
    """A way out of a refusal: the ``options`` to give, and ``when`` they are the right ones.

    A ``blank`` way shows ``--phases`` without its value, which is only one of many.
    """

    when: str
    options: Mapping[str, Any]
    blank: bool = False

    def then(self, other: "Way") -> "Way":
        """Return the way that takes this one, and then the ``other`` out of a second doubt."""
        own = self.when or " and ".join(f"there are {v} {k}" for k, v in self.options.items())
        when = f"{own} and {other.when}" if other.when else self.when
        return Way(when, {**self.options, **other.options}, self.blank or other.blank)

    def flags(self) -> str:
        """Return the options as the command line has them."""
        words = []
        for key, value in self.options.items():
            if key == "variables":
                words += [f"--variable {shlex.quote(name)}" for name in value]
            elif isinstance(value, bool):
                words.append(f"--{key}" if value else f"--no-{key}")
            elif self.blank and key == "phases":
                words.append("--phases with the number")
            else:
                words.append(f"--{key} {value}")
        return " ".join(words)

    def keywords(self) -> str:
        """Return the options as Python or a recipe has them."""
        return ", ".join(
            f"{key}={value if isinstance(value, bool) else json.dumps(value)}"
            for key, value in self.options.items()
        )


def way(when: str = "", **options: object) -> Way:
    """Return the way out that gives these keywords of `zcaq_core.load`."""
    return Way(when, options)


class ReadError(ZcaqError):
    """A refusal on its way out of the reader, which tries the ``ways`` and then renders it.

    Attributes:
        problem: What is wrong, as one or more sentences.
        place: Where it is. A number is a line.
        ways: The readings that flags would give.
        doubt: Whether the file may be sound, and only allows several readings.
    """

    def __init__(
        self,
        problem: str,
        place: Place | int | None = None,
        ways: Iterable[Way] = (),
        *,
        doubt: bool = False,
    ) -> None:
        super().__init__(problem)
        self.problem, self.ways, self.doubt = problem, list(ways), doubt
        self.place = place if isinstance(place, Place) else Place(place)

    def render(self, source: str, *, keywords: bool) -> str:
        """Return the message for the file ``source``, which also shows ``keywords`` if asked.

        >>> ways = [way(phases=3), way(phases=4)]
        >>> ReadError("this could be 3 or 4 phases.", 2, ways).render("a.txt", keywords=False)
        'a.txt, line 2: this could be 3 or 4 phases; give --phases 3 or --phases 4.'
        """
        joint = ", " if self.place.line else ": "
        start = joint.join(filter(None, [source, str(self.place)]))
        text = f"{start}: {self.problem}" if start else self.problem
        if plain := [each.flags() for each in self.ways if not each.when]:
            text = f"{text.removesuffix('.')}; give {listing(plain, 'or')}."
        if cases := [f"{each.when}, give {each.flags()}" for each in self.ways if each.when]:
            text += f" If {'; if '.join(cases)}."
        if keywords and self.ways:
            # Choices that nothing tells apart are all shown, so that none seems to be advised.
            shown = [each for each in self.ways if not each.when] or self.ways[:1]
            examples = listing([each.keywords() for each in shown], "or")
            text += f" In Python or a recipe, a flag is a keyword, as in {examples}."
        return text


def some(names: Iterable[object], most: int = 8) -> str:
    """List the first few of ``names``, safely for a terminal."""
    items = [*dict.fromkeys(names)]
    shown = [repr(shorten(str(item), 40))[1:-1] for item in items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return listing(shown)
