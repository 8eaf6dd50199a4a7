"""The paper's five figures: three correlation sums and two IEPR plots."""

import logging
from pathlib import Path

from zcaq_core import build, plots
from zcaq_core.commands import make_directory
from zcaq_plugins.paper.printed import EXAMPLES


def draw(directory: Path) -> None:
    """Write each figure as PDF and PNG, numbered as in the paper."""
    make_directory(directory)
    drawings = [
        (example, kind, plot)
        for example in EXAMPLES
        for kind, plot in [("correlation", plots.correlation_3d), ("iepr", plots.iepr)]
        if kind == "correlation" or example.pmeprs
    ]
    for number, (example, kind, plot) in enumerate(drawings, 1):
        axes = plot(build(example.recipe))
        name = f"figure{number}-{example.name.lower().replace(' ', '')}-{kind}"
        for suffix in ("pdf", "png"):
            plots.save(axes, directory / f"{name}.{suffix}")
    logging.getLogger("zcaq").info(
        "drew %d figures in %s, as PDF and PNG.", len(drawings), directory
    )
