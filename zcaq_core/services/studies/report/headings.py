"""What a study's tables and figures call things: the field's words, or the author's labels."""

import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from zcaq_core.algebra.kinds import KINDS
from zcaq_core.model.errors import shorten, size_text
from zcaq_core.services.studies.report.summary import Reach, Seen, Summary
from zcaq_core.services.studies.run.ledger import Row
from zcaq_core.services.studies.values import brief_text

# The commands that a label may use, and what each prints. Unicode's names for the small Greek
# letters are TeX's, but for the spelling of one.
SYMBOLS = {
    **{unicodedata.name(c).split()[-1].lower(): c for c in "αβγδεζηθικμνξπρστυφχψω"},
    **{unicodedata.name(c).split()[-1].title(): c for c in "ΓΔΘΞΠΣΦΨΩ"},
    **{"lambda": "λ", "Lambda": "Λ", "times": "\u00d7", "cdot": "·", "pm": "±", "infty": "∞"},
    **{"leq": "≤", "geq": "≥", "max": "max", "min": "min", "log": "log"},
}

# Only formulas that LaTeX, matplotlib and the page can all set are taken as mathematics.
_ATOM = rf"(?:[A-Za-z0-9+\-=/(),.|<>]|\\(?:{'|'.join(SYMBOLS)})(?![A-Za-z]))"
_UPRIGHT = r"\\mathrm\{[A-Za-z0-9]+\}"
_SCRIPT = rf"(?:[A-Za-z0-9]|\{{(?:{_ATOM}|{_UPRIGHT})+\}})"
_TERM = rf"(?:{_ATOM}|{_UPRIGHT})(?:_{_SCRIPT}(?:\^{_SCRIPT})?|\^{_SCRIPT}(?:_{_SCRIPT})?)?"
_FORMULA = re.compile(rf"\$(?=[^$]{{1,48}}\$)({_TERM}(?: ?{_TERM})*)\$")

FACT_SYMBOLS = {"count": "M", "phases": "q", "users": "K"}

_MOST_LISTED = 16


class Label(str):
    """Text in which ``$...$`` is mathematics. In any other text, a dollar is a dollar."""


def pieces(text: str) -> Iterator[tuple[str, bool]]:
    r"""Split text into its pieces, and say of each whether it is a formula.

    >>> list(pieces(Label(r"$E_b/N_0$ in $\input{x}$")))
    [('E_b/N_0', True), (' in $\\input{x}$', False)]
    """
    parts = _FORMULA.split(text) if isinstance(text, Label) else [text]
    return ((part, k % 2 == 1) for k, part in enumerate(parts) if part)


def plain_text(text: str) -> str:
    r"""Write a label where mathematics cannot be set.

    >>> plain_text(Label(r"$E_b/N_0$ at $\pi$"))
    'Eb/N0 at π'
    """
    return "".join(
        re.sub("[ _{}]", "", symbols(part)) if is_formula else part
        for part, is_formula in pieces(text)
    )


def symbols(formula: str) -> str:
    """Replace the commands in a formula by what they print."""
    return re.sub(r"\\([A-Za-z]+)", lambda match: SYMBOLS.get(match[1], ""), formula)


def capitalised(text: str) -> str:
    """Give text a capital, and leave those that it has."""
    return text[:1].upper() + text[1:]


def shortened(text: str, width: int) -> str:
    """Shorten text, and keep a label a label."""
    return Label(shorten(text, width)) if isinstance(text, Label) else shorten(text, width)


class Headings:
    """The names of a study's quantities, variables, columns and families.

    Attributes:
        arrays: Whether any of its sets is of arrays.
        codebooks: Whether any is a codebook.
        count: What M is called.
        facts: The quantities besides its size that describe each set.
        kind: The name of its kind of zone.
    """

    def __init__(self, summary: Summary) -> None:
        self._plan, self._reach = summary.plan, summary.reach
        reaches = self._reach.values()
        self.arrays = any(len(shape) == 2 for each in reaches for shape in each.shapes.values)
        self.codebooks = summary.codebooks
        self.facts = ["count", "phases", "users"] if self.codebooks else ["count", "phases"]
        self.kind = KINDS[self._plan.zone_kind].label
        zone = capitalised(KINDS[self._plan.zone_kind].naming())
        # Papers on codebooks call K the set size.
        self.count = "flock size $M$" if self.codebooks else "set size $M$"
        self._usual = {
            "family": "Family",
            "length": "Rows $L$" if self.arrays else "Length $L$",
            "columns": "Columns $N$",
            "size": r"Size $L \times N$" if self.arrays else "Length $L$",
            "count": capitalised(self.count),
            "phases": "Phases $q$",
            "users": "Users $K$",
            "zone": rf"{zone} $Z_1 \times Z_2$" if self.arrays else f"{zone} $Z$",
            "zone_ratio": f"{zone} ratio " + ("$Z_1 Z_2/(LN)$" if self.arrays else "$Z/L$"),
            "pmepr": "PMEPR",
        }
        self._chosen = _labels_of_quantities(summary)
        if "length" in self._chosen and not self.arrays:
            self._chosen.setdefault("size", self._chosen["length"])

    def quantity(self, name: str, usual: str = "") -> str:
        """Name one of `QUANTITIES`, by its label if it has one."""
        return Label(self._chosen.get(name, usual or self._usual[name]))

    def variable(self, name: str) -> str:
        """Name a grid variable. A single letter is a symbol."""
        usual = f"${name}$" if re.fullmatch("[A-Za-z]", name) else name.replace("_", " ")
        return Label(self._plan.labels.get(name, usual))

    def description(
        self, variables: Iterable[str], sets: Callable[[], Iterable[Row]]
    ) -> tuple[dict[str, str], list[str]]:
        """Choose the columns that describe some sets besides their size, with none twice.

        Returns:
            The heading of each variable that needs a column, and the `facts` that none of them is.
        """
        headings = {name: self.variable(name) for name in beyond_size(variables, sets())}
        free, facts = [n for n in headings if n in self._plan.recipe_variables], list(self.facts)
        for fact in reversed(self.facts):
            if name := variable_for(fact, free, sets()):
                headings[name] = Label(self._plan.labels.get(name, self.quantity(fact)))
                free.remove(name)
                facts.remove(fact)
        return headings, facts

    def metric(self, column: str) -> str:
        """Name a column. One that the author has not named is headed by its metric, in words."""
        if column in self._plan.labels:
            return Label(self._plan.labels[column])
        if column != self._plan.metrics[column]:
            return column
        if column in ("zone", "zone_ratio"):
            return self.quantity(column)
        name, bracket, arguments = column.partition("(")
        words = [w.upper() if w in ("pmepr", "iepr", "ber") else w for w in name.split("_")]
        if column == "zones" and self._plan.zone_kind != "type1":
            words.insert(0, self.kind)
        return capitalised(" ".join([*words, bracket + arguments]).strip())

    def families(self, width: int) -> dict[str, str]:
        """Name each family in about ``width`` characters, with a number if two then look alike."""
        given = self._plan.labels
        labels = [family.label for family in self._plan.families]
        names = [shortened(Label(given[n]) if n in given else n, width) for n in labels]
        times = Counter(names)
        return {
            label: name if times[name] == 1 else type(name)(f"{name} [{k}]")
            for k, (label, name) in enumerate(zip(labels, names, strict=True), 1)
        }

    def overview(self) -> tuple[list[str], dict[str, list[str]]]:
        """Return the header of a table like the paper's Table I, and each family's line of it."""
        reached = "Sizes $L \\times N$" if self.arrays else "Lengths $L$"
        header = [
            *map(self.quantity, ("family", "phases", "count", "users")),
            self.quantity("size", reached),
            self.quantity("zone_ratio"),
            Label(f"Worst {self.quantity('pmepr')}"),
        ]
        # A family that was asked for by name has its line even if it has no set.
        named = (
            each for each in self._plan.families if each.label in self._reach or not each.provider
        )
        lines = {each.label: ["", "", "", "none", "", ""] for each in named}
        lines |= {
            family: [
                *map(numbers_text, (reach.phases, reach.counts, reach.users)),
                sizes_label(reach),
                "\u2013".join(map(_ratio_text, reach.ratios.ends)),
                brief_text(reach.worst_pmepr, 3),
            ]
            for family, reach in self._reach.items()
        }
        return header, lines


def _labels_of_quantities(summary: Summary) -> dict[str, str]:
    """Find the author's labels. That of a variable which is a side of every set names that side."""
    plan, found = summary.plan, {}
    rows = summary.rows
    for name, text in plan.labels.items():
        if name in plan.grid:
            for k, side in enumerate(("length", "columns")):
                if all(row.sides[k] == row.point.place[name] for row in rows):
                    found[side] = text
        elif plan.metrics.get(name, name) == name:
            found[name] = text
    return found


def _ratio_text(ratio: float) -> str:
    decimals = 1 - math.floor(math.log10(ratio or 1))
    return f"{ratio:.{decimals}f}" if decimals > 3 else brief_text(ratio, 3)


def variable_for(fact: str, variables: Iterable[str], sets: Iterable[Row]) -> str | None:
    """Return a variable that is this fact of every set. If that never varies, the name must fit."""
    names, values = list(variables), set()
    for row in sets:
        values.add(row.fact(fact))
        if not (names := [name for name in names if row.point.place[name] == row.fact(fact)]):
            break
    return next((n for n in names if len(values) > 1 or n in (fact, FACT_SYMBOLS[fact])), None)


def beyond_size(variables: Iterable[str], sets: Iterable[Row]) -> list[str]:
    """Return the variables that say more than the size does: those that are not its L or its N."""
    sides = {name: {0, 1} for name in variables}
    for row in sets:
        for name, axes in sides.items():
            shape = row.facts["shape"]
            axes &= {k for k, side in enumerate(shape) if side == row.point.place[name]}
    return [name for name, axes in sides.items() if not axes]


def size_label(size: Sequence[int]) -> Label:
    """Write a length, a shape or a zone as mathematics."""
    return Label("$" + size_text(size).replace("x", r" \times ") + "$")


def numbers_text(seen: Seen[float], noun: str = "values") -> str:
    """List whole numbers, or if there are many give their step or their range.

    >>> seen = Seen()
    >>> for number in range(4, 41, 2):
    ...     seen.add(number)
    >>> numbers_text(seen)
    '4, 6, …, 40'
    """
    numbers = sorted(seen.values)
    texts = ["any" if number == math.inf else str(number) for number in numbers]
    steps = {b - a for a, b in itertools.pairwise(numbers)}
    if seen.complete and len(numbers) > 5 and len(steps) == 1:
        return f"{texts[0]}, {texts[1]}, …, {texts[-1]}"
    if seen.complete and len(numbers) <= _MOST_LISTED:
        return ", ".join(texts)
    return f"{_how_many(seen)} {noun} from {range_text(seen)}"


def sizes_label(reach: Reach) -> Label:
    """Describe the sizes that a family reaches, and claim none that it does not."""
    shapes, lengths, widths = reach.shapes, reach.lengths, reach.widths
    if all(len(shape) == 1 for shape in shapes.values):
        return Label(numbers_text(lengths, "lengths"))
    product = shapes.complete and len(shapes.values) == len(lengths.values) * len(widths.values)
    if product and len(shapes.values) > 3:
        return Label(f"$L$ = {numbers_text(lengths)};\n$N$ = {numbers_text(widths)}")
    if len(shapes.values) <= _MOST_LISTED // 2:
        return Label(", ".join(map(size_label, sorted(shapes.values))))
    number = _how_many(shapes)
    return Label(
        f"{number} sizes, with $L$ from {range_text(lengths)} and $N$ from {range_text(widths)}"
    )


def _how_many(seen: Seen[Any]) -> str:
    return f"{len(seen.values):,}" if seen.complete else f"over {len(seen.values):,}"


def range_text(seen: Seen[float]) -> str:
    """Give the least and the greatest of some whole numbers."""
    low, high = seen.ends[0], seen.ends[-1]
    return f"{low} to {'any' if high == math.inf else high}"
