"""``zcaq compare``."""

from typing import Annotated, Any

import attrs
from cyclopts import Parameter

from zcaq_core.cli.flags import Json, ZoneKind
from zcaq_core.cli.inputs import NO_FLAGS, Reading, is_file, read_or_build
from zcaq_core.model.codebook import Built, Codebook
from zcaq_core.model.codes import describe
from zcaq_core.model.errors import ZcaqError
from zcaq_core.registry.offers import ANY, as_phases, as_ranking
from zcaq_core.services.design.candidates import showing_progress
from zcaq_core.services.design.comparing import compare_two, compare_with_offers
from zcaq_core.services.printing import json_text

_PHASES = 'The files\' alphabet. With "any", sets with unrestricted phases are rivals too.'


@Parameter(name="*", group="How to read a file")
@attrs.frozen(kw_only=True)
class _Reading(Reading):
    phases: Annotated[str | None, Parameter(help=_PHASES)] = None  # type: ignore[assignment]

    def __attrs_post_init__(self) -> None:
        """Leave the checks until the alphabet is a number."""


_NO_FLAGS = _Reading()


def command(
    mine: Annotated[str, Parameter(allow_leading_hyphen=True)],
    other: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None,
    /,
    *,
    zone_kind: ZoneKind = None,
    by: str | None = None,
    json: Json = False,
    reading: _Reading = _NO_FLAGS,
) -> str:
    """Tell whether a set is new, and whether it is better than what is installed.

    One set is put beside the best on offer with its size, count and alphabet.
    Of two, the answer is whether they are equivalent, and by which operations.

    Args:
        mine: A recipe, or a file that 'zcaq check' reads; - reads standard input.
        other: A second recipe or file.
        by: What to judge by: zone, or max_correlation, which is the default for a zone of 0 or 1.
    """
    given = [mine] if other is None else [mine, other]
    if given == ["-", "-"]:
        raise ZcaqError("only one of the two can come from standard input.")
    by = None if by is None else as_ranking(by)
    asked = as_phases(reading.phases)
    alphabet = None if asked == ANY else asked
    flags_given: dict[str, Any] = attrs.asdict(reading) | {"phases": alphabet}
    options = Reading(**flags_given)
    some_file = any(map(is_file, given))

    def read(text: str) -> Built:
        # Beside a file, a recipe ignores the flags that say how to read it.
        flags = NO_FLAGS if some_file and not is_file(text) else options
        codes: Built = read_or_build(text, flags)
        if not codes.unimodular:
            raise ZcaqError(
                f"compare is for entries of modulus 1, and not for {describe(codes)}. "
                "'zcaq check' measures such a set."
            )
        return codes[0] if isinstance(codes, Codebook) and codes.users == 1 else codes

    names = ["standard input" if text == "-" else text for text in given]
    if other is None:
        codes = read(mine)
        with showing_progress():
            answer = compare_with_offers(codes, names[0], zone_kind, by, asked == ANY)
    else:
        answer = compare_two(read(mine), read(other), names, zone_kind, by)
    return json_text(answer.record) if json else answer.text
