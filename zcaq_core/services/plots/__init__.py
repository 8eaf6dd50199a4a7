"""Figures. The public names are in `zcaq_core.plots`."""
