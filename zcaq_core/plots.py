"""Figures of a set, fit for a two-column paper. These names are public.

Each figure takes a set and optional matplotlib axes, and returns the axes. Axes that you give keep
your own style; without them you get a new figure, one column wide, in `paper_style`.
"""

from zcaq_core.services.plots.correlation import correlation, correlation_3d
from zcaq_core.services.plots.envelope import iepr
from zcaq_core.services.plots.phases import phases
from zcaq_core.services.plots.style import paper_style, save

__all__ = ["correlation", "correlation_3d", "iepr", "paper_style", "phases", "save"]
