"""``zcaq plot``."""

import os
import re
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

import zcaq_core as zcaq
from zcaq_core.model.errors import shorten


def command(
    recipe_or_file: str,
    /,
    *,
    output: Annotated[Path, Parameter(name=["--output", "-o"])],
    kind: Literal["all", "phases", "correlation", "correlation-3d", "iepr"] = "all",
) -> None:
    """Draw a set's phases, correlation sum and envelope power.

    Args:
        recipe_or_file: Such as "quad(liu(24), golay(32))", or a file that 'zcaq check' reads.
        output: The figure to write: .png, .pdf or .svg.
        kind: One figure, as wide as a column of a paper. By default all of them, on one sheet.
    """
    from zcaq_core import plots
    from zcaq_core.services.plots.overview import overview
    from zcaq_core.services.plots.style import figure_format

    figure_format(output)
    codes = _recipe_or_file(recipe_or_file)
    if kind == "all":
        plots.save(overview(codes, recipe_or_file), output)
    else:
        plots.save(getattr(plots, kind.replace("-", "_"))(codes), output)


def _recipe_or_file(text: str) -> zcaq.CodeSet:
    # A missing "pair (1).txt" is a missing file, and not a recipe with a fault.
    if os.path.exists(text) or re.search(r"\.[A-Za-z]\w*$", text):
        return zcaq.load(text)
    if "(" in text:
        return zcaq.build(text)
    raise zcaq.ZcaqError(
        f'{shorten(text)!r} is neither a file nor a recipe such as "quad(liu(24), golay(32))".'
    )
