"""The distribution of PMEPR, as papers on OFDM draw it."""

from typing import TYPE_CHECKING, Literal

import numpy as np

import zcaq_core as zcaq
from zcaq_core import Codebook, CodeSet, algebra
from zcaq_plugins.metrics.peak_power import slots

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def ccdf(
    codes: CodeSet | Codebook, ax: "Axes", of: Literal["columns", "slots"] = "columns"
) -> None:
    """The share of the columns, or of the slots, whose PMEPR passes each level.

    Every one is counted, with its true supremum. A sequence is one column.

    Args:
        of: columns, as for pmepr; or slots, the M entries at one position, as for member_pmepr.
    """
    if of == "slots":
        codes = slots(codes)
    ratios = algebra.column_pmepr(codes).ravel()
    sent = ratios[~np.isnan(ratios)]
    levels, counts = np.unique(10 * np.log10(sent), return_counts=True)
    shares = 1 - np.cumsum(counts) / len(sent)
    label = f"{len(sent):,} {of if len(sent) > 1 else of[:-1]}; the worst has {levels[-1]:.2f} dB"
    if len(sent) < len(ratios):
        label += f"\nleft out for having only zeros: {len(ratios) - len(sent):,}"
    ax.step([0, *levels], [1, *shares], where="post", label=label)
    ax.set_yscale("log")
    ax.set(xlim=(0, max(1, 1.05 * levels[-1])), ylim=(min(0.05, 0.5 / len(sent)), 1.3))
    ax.set(xlabel=r"level $\gamma$ (dB)", ylabel=rf"share of {of} with PMEPR $> \gamma$")
    ax.grid(visible=True, which="both")
    ax.legend(loc="lower left", frameon=True, edgecolor="white")


@zcaq.hookimpl
def zcaq_figures() -> list[zcaq.Figure]:
    return [zcaq.Figure(ccdf, any_modulus=True)]
