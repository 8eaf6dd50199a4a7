"""The envelope power of a set's columns over one OFDM symbol, with its peak and bound."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from zcaq_core.algebra import envelope
from zcaq_core.algebra.blocks import fast_length
from zcaq_core.algebra.columns import columns
from zcaq_core.algebra.transforms import squared
from zcaq_core.model.alphabet import Array
from zcaq_core.model.codebook import Codebook, CodesLike, all_members, as_codes
from zcaq_core.model.codes import require_energy
from zcaq_core.model.codeset import CodeSet
from zcaq_core.services.plots.canvas import drawing_on, legend_below, member_name
from zcaq_core.services.plots.style import COLOURS, DASHES
from zcaq_core.services.reports import bundled_metric

_MOST_CURVES = 4
# A longer column swings too often for a line to follow, so only its crests are drawn.
_LONGEST_CURVE, _SAMPLES = 64, 2048
# At 32 samples a subcarrier, the highest is within 1 - cos(pi / 64)**2 = 0.25% of the supremum.
_INTERVALS, _OVERSAMPLE = 128, 32


def iepr(codes: CodesLike, axes: Axes | None = None) -> Axes:
    """Draw the envelope power of each member's worst column, with the PMEPR and its bound.

    Members whose worst columns differ by a unit factor share a curve, and the four highest curves
    are drawn. The legend gives each one's true supremum. Each is over the column's own mean power.

    Args:
        codes: A set or bare entries; or a codebook, for the members of all its users.
        axes: Where to draw. By default, a new figure one column wide.

    Returns:
        The axes.

    Examples:
        >>> axes = iepr(zcaq.build("liu(24)"))
        >>> [text.get_text() for text in axes.get_legend().get_texts()][2:]
        ['PMEPR 3.194', 'bound 3.333']
    """
    given = as_codes(codes)
    codes = all_members(given)
    require_energy(codes)
    with drawing_on(axes, 2.5) as axes:
        # A column of zeros has no PMEPR, and 0 keeps it from being chosen.
        ratios = np.nan_to_num(envelope.column_pmepr(codes)).reshape(codes.count, -1)
        worst, peaks = ratios.argmax(axis=1), ratios.max(axis=1)
        which = columns(codes).which
        kinds = which[np.arange(codes.count), worst]
        firsts = np.unique(kinds, return_index=True)[1]
        firsts = firsts[peaks[firsts] > 0]
        highest = firsts[np.argsort(-peaks[firsts], kind="stable")[:_MOST_CURVES]]
        handles: list[Artist] = []
        for m, colour, dashes in zip(sorted(highest), COLOURS, DASHES, strict=False):
            column = codes[m] if len(codes.shape) == 1 else codes[m, :, worst[m]]
            names = _names(given, np.flatnonzero(kinds == kinds[m]))
            handles += _draw_curve(axes, column, f"{names}: peak {peaks[m]:.3f}", colour, dashes)
        handles += _levels(axes, given, float(peaks.max()))
        axes.set(xlim=(0, 1), xlabel="time $t$, in symbols", ylabel="IEPR")
        notes = {
            "worst column of each array": (which != which[:, :1]).any(),
            f"highest {len(highest)} of {len(firsts)} curves": len(firsts) > len(highest),
            f"crest in each 1/{_INTERVALS} of the symbol": codes.shape[0] > _LONGEST_CURVE,
        }
        lines = ["; ".join(note for note, holds in notes.items() if holds)]
        if not codes.unimodular:
            silent = "" if ratios.all() else "; columns of zeros are left out"
            lines.append(f"over each column's own mean power{silent}")
        if isinstance(given, Codebook) and np.isin(kinds, kinds[highest]).sum() > len(highest):
            lines.append("(+n): n more members share the curve")
        legend_below(axes, handles, "\n".join(filter(None, lines)))
    return axes


def _draw_curve(axes: Axes, column: Array, label: str, colour: str, dashes: str) -> list[Line2D]:
    t, power = _curve(column)
    handles = axes.plot(t, power, color=colour, ls=dashes, lw=0.8, label=label)
    if len(column) > _LONGEST_CURVE:
        axes.fill_between(t, power, color=colour, alpha=0.12, linewidth=0)
    axes.plot(t[power.argmax()], power.max(), "v", color=colour, ms=3.5, clip_on=False)
    return handles


def _curve(column: Array) -> tuple[Array, Array]:
    """Return times and powers: the whole curve, or the highest point of each interval."""
    length = len(column)
    column = column / np.linalg.norm(column)
    if length <= _LONGEST_CURVE:
        power = squared(np.fft.ifft(column, _SAMPLES, norm="forward"))
        return np.linspace(0, 1, _SAMPLES + 1), np.append(power, power[0])
    size = _INTERVALS * fast_length(-(-length // _INTERVALS))
    # One offset of the fine grid at a time, so that oversampling costs no memory.
    advance = np.exp(2j * np.pi * np.arange(length) / (_OVERSAMPLE * size))
    crests = np.zeros(_INTERVALS)
    for _ in range(_OVERSAMPLE):
        power = squared(np.fft.ifft(column, size, norm="forward"))
        crests = np.maximum(crests, power.reshape(_INTERVALS, -1).max(axis=1))
        column = column * advance
    return (np.arange(_INTERVALS) + 0.5) / _INTERVALS, crests


def _names(codes: CodeSet | Codebook, members: Array) -> str:
    if isinstance(codes, Codebook):
        others = f" (+{len(members) - 1})" if len(members) > 1 else ""
        return member_name(codes, members[0]) + others
    names = ", ".join(member_name(codes, m) for m in members[:4])
    return names if len(members) <= 4 else f"{names} and {len(members) - 4} more"


def _levels(axes: Axes, codes: CodeSet | Codebook, peak: float) -> list[Line2D]:
    """Draw the PMEPR, and Theorem 2's bound or else the one that the set's provider promised."""
    lines = [axes.axhline(peak, color="0.55", lw=0.5, zorder=1, label=f"PMEPR {peak:.3f}")]
    bound = bundled_metric(codes, "pmepr_bound", "type1") or codes.claim.pmepr_bound
    top = peak
    if bound is not None:
        # A loose bound would flatten the curves.
        near = bound <= 2.5 * peak
        label = f"bound {bound:.3f}" + ("" if near else " (off the scale)")
        lines.append(axes.axhline(bound, color="k", ls=(0, (6, 2)), lw=0.7, label=label))
        top = max(peak, bound) if near else peak
    axes.set_ylim(0, 1.08 * top)
    return lines
