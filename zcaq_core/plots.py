"""Figures of a set or a codebook, fit for a two-column paper. These names are public.

Each figure takes optional matplotlib axes, and returns the axes. Axes that you give keep your own
style; without them you get a new figure in `paper_style`.
"""

from zcaq_core.services.plots.phases import phases
from zcaq_core.services.plots.power import iepr
from zcaq_core.services.plots.registered import draw
from zcaq_core.services.plots.relief import correlation_3d
from zcaq_core.services.plots.style import paper_style, save
from zcaq_core.services.plots.sums import correlation

__all__ = ["correlation", "correlation_3d", "draw", "iepr", "paper_style", "phases", "save"]
