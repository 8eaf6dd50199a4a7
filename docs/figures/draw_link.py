"""Redraw the figures of docs/link.md and print its tables: python docs/figures/draw_link.py."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.special import erfc

import zcaq_core as zcaq
from zcaq_core import plots
from zcaq_core.commands import table
from zcaq_plugins import link

HERE = Path(__file__).parent
EXAMPLE_2 = "quad(liu(24, pi=[2, 3, 1, 4, 5], g=[0, 1, 0, 0, 1, 0], negate=true), ieee80211ad(32))"
# Rows of symbols, and the slots between their columns. At 32 slots, columns do not overlap.
LOADS = [(1, 32), (16, 32), (1, 1), (16, 1)]
SLOTS, OVERSAMPLE = 2**15, 16
FINE = np.linspace(0, 14)
NEAR_FAR = {"powers_db": [0, 10, 10, 10], "user": 0}
SHARED_LOADS = [
    {"rows": 16},
    {"rows": 16, **NEAR_FAR},
    {"rows": 16, "spacing": 8},
    {"rows": 16, "spacing": 8, "delays": [0, 3, 5, 14]},
    {"rows": 1},
    {"rows": 24},
]


def compared_sets():
    """Return Example 2, the binary quad of its zone with the lowest PMEPR, and random arrays."""
    designs = zcaq.design((24, 32), zone=(16, 32), phases=2, count=4)
    return {
        "Example 2": zcaq.build(EXAMPLE_2),
        "design": min(designs, key=lambda report: report.metrics["pmepr"]).codes,
        "random": zcaq.build("random_arrays(24, 32, seed=1)"),
    }


def q(ebn0_db, amplitude=1):
    """Return Q(amplitude * sqrt(2 Eb/N0))."""
    return erfc(amplitude * 10 ** (ebn0_db / 20)) / 2


def error_rate_axes():
    """Return axes for error rates, with the theory for white noise alone."""
    axes = Figure(figsize=(3.5, 3.0), layout="constrained").add_subplot()
    axes.plot(FINE, q(FINE), "k", lw=0.7, label=r"$Q(\sqrt{2E_b/N_0})$")
    axes.set(yscale="log", ylim=(1e-6, 0.2), xlabel="$E_b/N_0$ (dB)", ylabel="bit error rate")
    axes.grid()
    return axes


def draw_rates(axes, codes, marker, label, seed=0, **load):
    """Draw simulated points with their intervals."""
    levels = np.arange(0, 15)
    results = [link.simulate(codes, e, bits=2e6, seed=seed + e, **load) for e in levels]
    rate, low, high, errors, _ = np.transpose(results)
    seen = errors >= 5
    bars = np.array([rate - low, high - rate])[:, seen]
    axes.errorbar(levels[seen], rate[seen], bars, fmt=marker, ms=3, lw=0.7, label=label)


def draw_error_rates(sets):
    """Draw one user's error rate, inside and outside the zone."""
    axes = error_rate_axes()
    # Of 24 rows, 16 have a neighbour 16 rows away, which adds or takes a third.
    outside = (q(FINE) + q(FINE, 4 / 3) + q(FINE, 2 / 3)) / 3
    axes.plot(FINE, outside, "k--", lw=0.7, label="theory with the sidelobe")
    for name, rows, marker in [("Example 2", 16, "o"), ("Example 2", 24, "s"), ("random", 16, "^")]:
        draw_rates(axes, sets[name], marker, f"{name}, {rows} rows", rows=rows)
    axes.legend(loc="lower left")
    plots.save(axes, HERE / "link-ber.svg")


def draw_users():
    """Draw the error rate of four users at once, and print it at 8 dB under several loads."""
    books = {
        "quad_mates": zcaq.build("quad_mates(liu(24), golay(32))"),
        "random": zcaq.build("random_codebook(24, 32, users=4, seed=1)"),
    }
    axes = error_rate_axes()
    for name, marker in [("quad_mates", "o"), ("random", "^")]:
        draw_rates(axes, books[name], marker, f"{name}, equal powers", rows=16)
    for name, marker in [("quad_mates", "s"), ("random", "v")]:
        label = f"{name}, others 10 dB up"
        draw_rates(axes, books[name], marker, label, 100, rows=16, **NEAR_FAR)
    axes.set_ylim(top=0.6)
    axes.legend(loc="lower left")
    plots.save(axes, HERE / "link-users.svg")
    lines = []
    for seed, load in enumerate(SHARED_LOADS):
        results = (link.simulate(book, 8, bits=2e6, seed=seed, **load) for book in books.values())
        lines.append([load, *(f"{r.rate:.2e} ({r.low:.2e} to {r.high:.2e})" for r in results)])
    print(table(lines, ["load", *books]))


def slot_peaks(codes, rows, spacing, generator):
    """Return the peak power of each band in the slots of a long stream, in dB above the mean."""
    # The 32 slots of a lone symbol are much alike, so a longer stream is sampled at every 7th.
    peaks, stride = [], 1 if spacing == 1 else 7
    for _ in range(SLOTS // 1024):
        symbols = link.modulate(generator.integers(2, size=(rows, 1024 * stride // spacing + 32)))
        chips = link.spread(codes, symbols, spacing=spacing)[:, :, 32 : 32 + 1024 * stride : stride]
        peaks.append(np.abs(link.waveform(chips, oversample=OVERSAMPLE)).max(axis=2) ** 2)
    mean_power = rows * np.prod(codes.shape) / spacing
    return 10 * np.log10(np.maximum(np.ravel(peaks) / mean_power, 1e-9))


def draw_peaks(sets):
    """Draw how often a slot's peak passes each level, and print the level passed by 1 in 100."""
    figure = Figure(figsize=(7.16, 2.2), layout="constrained")
    levels, lines = np.linspace(0, 20, 401), []
    for axes, (rows, spacing) in zip(figure.subplots(1, 4, sharey=True), LOADS, strict=True):
        lines.append([rows, spacing])
        for (name, codes), dashes in zip(sets.items(), ["-", "--", "-."], strict=True):
            peaks = np.sort(slot_peaks(codes, rows, spacing, np.random.default_rng(0)))
            above = 1 - np.searchsorted(peaks, levels, "right") / len(peaks)
            axes.semilogy(levels, np.maximum(above, 1e-9), dashes, label=name)
            lines[-1].append(f"{np.quantile(peaks, 0.99):.1f}")
        axes.set(xlim=(0, 17), ylim=(1e-3, 1.3), xlabel="peak over mean power (dB)")
        axes.set_title(f"rows={rows}, spacing={spacing}")
        axes.grid()
    figure.axes[0].set_ylabel("share of slots above")
    figure.axes[0].legend(loc="upper right")
    plots.save(figure, HERE / "link-peaks.svg")
    print(table(lines, ["rows", "spacing", *sets]))


def print_clipping(sets):
    """Print the decibels of wanted signal that an amplifier backed off by 3 dB takes away."""
    lines = []
    for rows, spacing in LOADS:
        symbols = link.modulate(np.random.default_rng(0).integers(2, size=(rows, SLOTS // spacing)))
        lines.append([rows, spacing])
        for codes in sets.values():
            clipped = link.clip(link.spread(codes, symbols, spacing=spacing), 3)
            gain = np.mean(link.despread(codes, clipped, spacing=spacing).real * symbols)
            lines[-1].append(f"{-20 * np.log10(gain):.2f}")
    print(table(lines, ["rows", "spacing", *sets]))


if __name__ == "__main__":
    sets = compared_sets()
    pmeprs = [(name, zcaq.measure(codes, "pmepr"), codes.recipe) for name, codes in sets.items()]
    print(table(pmeprs))
    with plots.paper_style():
        draw_error_rates(sets)
        draw_users()
        draw_peaks(sets)
    print_clipping(sets)
