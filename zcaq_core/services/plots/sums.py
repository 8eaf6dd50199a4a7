"""The correlation sum with its zone: a heat map, stems for sequences, and a relief in 3D."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]
from numpy.typing import ArrayLike

from zcaq_core.algebra.zero_zones import zone, zones
from zcaq_core.model.alphabet import Array
from zcaq_core.model.claims import Size
from zcaq_core.model.codeset import CodeSet, as_codeset
from zcaq_core.services.plots.canvas import colour_bar, drawing_on, legend_below, size_in_points
from zcaq_core.services.plots.cells import Cells, pool
from zcaq_core.services.plots.style import COLOURS

# The palest is still far from white, which is kept for an exact zero.
_SIDELOBES = ListedColormap(colormaps["YlOrRd"](np.linspace(0.3, 1, 256)))
_ZONE, _STEM = COLOURS[:2]
# In points: the least cell that the eye finds, and the least that needs no mark of its own.
_CELL, _PLAIN_CELL = 1.6, 5
_RELIEF_CELLS = 65
_POOLED = "each cell shows the largest of its shifts"


def correlation(codes: CodeSet | ArrayLike, axes: Axes | None = None) -> Axes:
    """Draw ``|R|`` at every shift with the zone outlined: a heat map, or stems for sequences.

    White is an exact zero. Where there are more shifts than the axes can show, a cell takes the
    largest of its own, and sidelobes that are few each get a dot.
    """
    codes = as_codeset(codes)
    with drawing_on(axes, 3.0 if len(codes.shape) == 2 else 2.3) as axes:
        height, width = size_in_points(axes)
        if len(codes.shape) == 1:
            _stems(axes, codes, pool(codes, (max(129, int(width / _CELL)), 1)))
        else:
            most = max(9, int(height / _CELL)), max(9, int(width / _CELL))
            _heat_map(axes, codes, pool(codes, most))
    return axes


def correlation_3d(codes: CodeSet | ArrayLike, axes: Axes | None = None) -> Axes:
    """Draw ``|R|`` in relief over both shifts, with the zone outlined on the floor.

    Only exact zeros are left as bare floor. ``axes`` must have ``projection="3d"``.
    """
    codes = as_codeset(codes)
    with drawing_on(axes, 3.1, solid=True) as axes:
        _relief(axes, codes, pool(codes, (_RELIEF_CELLS, _RELIEF_CELLS)))
    return axes


def _heat_map(axes: Axes, codes: CodeSet, cells: Cells) -> None:
    colours = _colours(cells)
    down, across = cells.edges
    shading: dict[str, Any] = {"cmap": colours.cmap, "norm": colours.norm}
    axes.set_facecolor("white")
    axes.pcolormesh(across, down, np.ma.masked_equal(cells.sizes, 0), rasterized=True, **shading)
    handles = _outline_zones(axes, codes)
    handles += axes.plot(0, 0, "k+", markersize=5, zorder=4, label=_origin_label(codes))
    crowded = min(np.divide(size_in_points(axes), cells.sizes.shape)) < _PLAIN_CELL
    if crowded and cells.few is not None:
        t1, t2, sizes = cells.few[np.argsort(cells.few[:, 2])].T
        axes.scatter(t2, t1, 11, sizes, edgecolors="k", linewidths=0.3, zorder=3, **shading)
    # The margin keeps the frame off a full zone's outline, and off a sidelobe in a corner.
    axes.set(xlim=1.04 * across[[0, -1]], ylim=1.04 * down[[0, -1]])
    _label_shifts(axes.xaxis, r"column shift $\tau_2$")
    _label_shifts(axes.yaxis, r"row shift $\tau_1$")
    if cells.sizes.any():
        colour_bar(axes, colours, r"$|R(\tau_1, \tau_2)|$; white is zero")
    legend_below(axes, [*handles, _sidelobe_key(cells)], _POOLED * cells.pooled)


def _stems(axes: Axes, codes: CodeSet, cells: Cells) -> None:
    (length,), (clear,) = codes.shape, zone(codes)
    if cells.few is None:
        shifts, sizes = cells.centres[0], cells.sizes[:, 0]
        shifts, sizes = np.clip(shifts[sizes > 0], 1 - length, length - 1), sizes[sizes > 0]
    else:
        shifts, _, sizes = cells.few.T
    peak = codes.count * length
    label = _zone_label(codes, (clear,))
    band = axes.axvspan(0.5 - clear, clear - 0.5, fc=(_ZONE, 0.12), ec=_ZONE, lw=0.6, label=label)
    axes.plot([1 - length, length - 1], [0, 0], color="0.5", linewidth=0.5)
    axes.vlines([0, *shifts], 0, [peak, *sizes], ["k", *[_STEM] * len(sizes)], linewidth=0.7)
    (origin,) = axes.plot(0, peak, "ko", markersize=3, label=_origin_label(codes))
    axes.plot(shifts, sizes, "o", color=_STEM, markersize=3 if len(sizes) < 64 else 1.5)
    axes.set(xlim=(-1.04 * length, 1.04 * length), ylabel=r"$|R(\tau)|$")
    _label_shifts(axes.xaxis, r"shift $\tau$")
    note = "each stem shows the largest of its shifts" * (cells.few is None and cells.pooled)
    legend_below(axes, [band, origin, _sidelobe_key(cells, _STEM)], note)


def _relief(axes: Any, codes: CodeSet, cells: Cells) -> None:
    peak = codes.count * math.prod(codes.shape)
    down, across = cells.edges
    # Floor, then outline, then whatever stands on them: depth sorting cannot do that by itself.
    axes.computed_zorder = False
    floor = np.meshgrid(down, across, [0.0])
    axes.plot_wireframe(
        *(side[..., 0] for side in floor), rstride=1, cstride=1, color="0.8", lw=0.2, zorder=1
    )
    handles = _outline_zones(axes, codes, turned=True)
    axes.add_collection3d(_spikes(cells, peak))
    handles += axes.plot(0, 0, peak, "ko", markersize=2.5, zorder=5, label=_origin_label(codes))
    if cells.few is not None and max(cells.sizes.shape) > _RELIEF_CELLS // 2:
        axes.plot(*cells.few.T, "o", color=_SIDELOBES(1.0), mec="k", mew=0.2, ms=2, zorder=4)
    tall, wide = max(down[-1], 2.5), max(across[-1], 2.5)
    axes.set(xlim=(-tall, tall), ylim=(-wide, wide), zlim=(0, peak))
    axes.view_init(elev=24, azim=-52)
    axes.set_box_aspect((1, 1, 0.75), zoom=0.95)
    _label_shifts(axes.xaxis, r"row shift $\tau_1$", 4)
    _label_shifts(axes.yaxis, r"column shift $\tau_2$", 4)
    _label_shifts(axes.zaxis, r"$|R(\tau_1, \tau_2)|$", 5)
    # At the near corner the two axes meet, and their last labels would run together.
    axes.set_yticks([t for t in axes.get_yticks() if -0.9 * wide < t < 0.9 * wide])
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_pane_color((1, 1, 1, 0))
        axis.set_tick_params(pad=0 if axis is axes.zaxis else -2)
        axis.labelpad = -2 if axis is axes.zaxis else -4
        axis.get_major_formatter().set_powerlimits((0, 4))
    legend_below(axes, [*handles, _sidelobe_key(cells)], _POOLED * cells.pooled, lines=0.8)


def _spikes(cells: Cells, peak: int) -> Any:
    """Stand a pyramid on each cell that is not zero. A smooth surface would slope into the zone."""
    heights = cells.sizes.copy()
    heights[len(heights) // 2, heights.shape[1] // 2] = peak
    (down, across), (i, j) = cells.edges, np.nonzero(heights)
    tops = heights[i, j]
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    base = np.array([(down[i + a], across[j + b], 0 * tops) for a, b in corners])
    apex = np.broadcast_to([cells.centres[0][i], cells.centres[1][j], tops], base.shape)
    faces = np.stack([base, np.roll(base, -1, axis=0), apex]).transpose(1, 3, 0, 2)
    fill = np.where((tops == peak)[:, None], 0.45, _colours(cells).to_rgba(tops)[:, :3])
    lit = np.multiply.outer([1, 0.72, 0.6, 0.85], fill).reshape(-1, 3)
    faces = faces.reshape(-1, 3, 3)
    return Poly3DCollection(faces, fc=lit, ec=lit, lw=0.1, zorder=3, rasterized=len(tops) > 1000)


def _colours(cells: Cells) -> ScalarMappable:
    return ScalarMappable(Normalize(0, cells.sizes.max() or 1), _SIDELOBES)


def _outline_zones(axes: Axes, codes: CodeSet, *, turned: bool = False) -> list[Artist]:
    """Outline the largest zone, dot the other maximal ones, and return a handle for each kind."""

    def outline(sides: Size, dashes: str, label: str) -> list[Line2D]:
        t1, t2 = (side - 0.5 for side in (*sides, 1)[:2])
        ring: Array = np.array([[t2, -t2, -t2, t2, t2], [t1, t1, -t1, -t1, t1]])
        x, y = ring[::-1] if turned else ring
        return axes.plot(x, y, dashes, color=_ZONE, linewidth=0.9, zorder=2, label=label)

    largest = zone(codes)
    others = [sides for sides in zones(codes) if sides != largest]
    label = f"also {_times(others[0])}" if len(others) == 1 else f"{len(others)} other zones"
    dotted = [line for sides in others for line in outline(sides, ":", label)]
    return [*outline(largest, "-", _zone_label(codes, largest)), *dotted[:1]]


def _label_shifts(axis: Axis, label: str, ticks: int = 7) -> None:
    axis.set_label_text(label)
    axis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def _times(sides: Size) -> str:
    return "$" + r"\times".join(map(str, sides)) + "$"


def _zone_label(codes: CodeSet, sides: Size) -> str:
    within = f" (tolerance {codes.tolerance:.2g})" if codes.phases is None else ""
    return f"zone {_times(sides)}{within}"


def _origin_label(codes: CodeSet) -> str:
    origin = ", ".join("0" * len(codes.shape))
    return f"$R({origin})$ = {codes.count * math.prod(codes.shape)}"


def _sidelobe_key(cells: Cells, colour: Any = None) -> Line2D:
    peak = float(cells.sizes.max())
    if not peak:
        return Line2D([], [], linestyle="", label="no sidelobes")
    size = f"= {peak:.0f}" if peak.is_integer() else rf"$\approx$ {peak:.6g}"
    marker, colour = ("o", colour) if colour else ("s", _SIDELOBES(1.0))
    return Line2D([], [], ls="", marker=marker, ms=3, color=colour, label=f"peak sidelobe {size}")
