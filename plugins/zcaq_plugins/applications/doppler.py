"""Radar: the range sidelobes that a moving target brings back to a complementary set.

Pulse n of a train is member s(n), and the target turns each pulse by theta radians more than the
last. The ambiguity function is ``A(t, theta) = sum_n exp(i n theta) R_s(n)(t)``. In plain order
s(n) is n modulo M. In Prouhet-Thue-Morse order it is the sum of n's digits in base M, modulo M.

That order cancels the sidelobes far below the rounding error of the sum as it is written. So both
factors are first transformed over the M members, which turns the cancellation into a product.
"""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

import zcaq_core as zcaq
from zcaq_core import CodeSet

Array = NDArray[Any]
Order = Literal["ptm", "plain"]

MOST_PULSES, MOST_ENTRIES = 2**16, 2**24
# A sum under this share of its terms is rounding error.
_NOISE = 1e-14


def doppler_sidelobe(
    codes: CodeSet, doppler: float, pulses: int | None = None, order: Order = "ptm"
) -> float | None:
    """The highest range sidelobe of a pulse train at one Doppler shift, in dB; lower is better.

    It is ``20 log10(max |A(t, doppler)| / A(0, 0))`` over the delays t other than 0, so -60 means
    60 dB below the peak at no Doppler. It is -inf where the sidelobes vanish. Arrays have none.

    Args:
        doppler: The phase that the target adds from one pulse to the next, in radians.
        pulses: How many are sent. By default, the first power of the set's count from 16 up.
        order: ptm for the Prouhet-Thue-Morse order, or plain for the members in turn.

    Examples:
        >>> pair = zcaq.build("golay(64)")
        >>> [round(doppler_sidelobe(pair, 0.01, 16, order)) for order in ("plain", "ptm")]
        [-60, -162]
    """
    _require_doppler(doppler)
    if len(codes.shape) != 1:
        return None
    sizes = _Train(codes, pulses, order).ambiguity(np.array([doppler]))[0]
    sizes[codes.shape[0] - 1] = 0
    return 20 * math.log10(sizes.max()) if sizes.any() else -math.inf


def _require_doppler(doppler: float) -> None:
    if not abs(doppler) <= 2 * math.pi:
        raise zcaq.ZcaqError(
            f"doppler is in radians for each pulse, from -2 pi to 2 pi, got {doppler:g}. "
            "For a shift of f Hz and a pulse every T seconds, it is 2 pi f T."
        )


class _Train:
    """A set of sequences, sent as a train of pulses."""

    def __init__(self, codes: CodeSet, pulses: int | None, order: Order) -> None:
        count, (length,) = codes.count, codes.shape
        if pulses is None:
            pulses = next((count**k for k in range(1, 5) if count**k >= 16), 16)
        if pulses < 1:
            raise zcaq.ZcaqError(f"pulses must be at least 1, got {pulses}.")
        if pulses > MOST_PULSES:
            raise zcaq.LimitError(f"{pulses:,} pulses are past the limit of {MOST_PULSES:,}.")
        if count * length > MOST_ENTRIES:
            raise zcaq.LimitError(
                f"a set of {count * length:,} entries is past the limit of 2**24."
            )
        self.count, self.pulses, self.order = count, pulses, order
        spectra = np.fft.fft(codes, 2 * length)
        own = np.fft.fftshift(np.fft.fft(np.abs(spectra) ** 2, norm="forward"), axes=1)[:, 1:]
        peak = own[self._members(pulses), length - 1].real.sum()
        if peak == 0:
            raise zcaq.ZcaqError("every member that is sent is all zeros; give more pulses.")
        self.sums = np.fft.fft(own, axis=0)
        # The first of the transformed sums is the set's own, whose zeros zcaq knows exactly.
        self.sums[0] = zcaq.correlation_sum(codes)
        self.sums /= count * peak
        self.noise = _NOISE * abs(self.sums[0, length - 1])

    def ambiguity(self, dopplers: Array) -> Array:
        """Return ``|A(t, theta)| / A(0, 0)``: a row for each theta, with t = 0 in the middle."""
        weights = self._weights(dopplers)
        sizes = np.abs(weights @ self.sums)
        sizes[sizes <= self.noise * np.abs(weights[:, 1:]).sum(axis=1, keepdims=True)] = 0
        return np.asarray(sizes)

    def _members(self, pulses: int) -> Array:
        """Return s(n) for the first pulses."""
        rest = total = np.arange(pulses)
        while self.order == "ptm" and self.count > 1 and rest.any():
            rest = rest // self.count
            total = total + rest
        return total % self.count

    def _weights(self, dopplers: Array) -> Array:
        """Return ``sum_n exp(i n theta + 2 pi i r s(n) / M)``, by theta and r."""
        count, pulses = self.count, self.pulses
        product = np.ones((len(dopplers), count), complex)
        # The last digit of n sums to a factor of its own, which is exactly 0 at no Doppler.
        while count > 1 and pulses % count == 0:
            factor = np.fft.ifft(np.expm1(1j * np.outer(dopplers, range(count))), norm="forward")
            factor[:, 0] += count
            product *= factor
            dopplers, pulses = count * dopplers, pulses // count
            if self.order == "plain":
                return product * np.exp(1j * np.outer(dopplers, range(pulses))).sum(1)[:, None]
        sent = np.zeros((count, len(dopplers)), complex)
        np.add.at(sent, self._members(pulses), np.exp(1j * np.outer(range(pulses), dopplers)))
        return np.asarray(product * np.fft.ifft(sent.T, norm="forward"))


@zcaq.hookimpl
def zcaq_metrics() -> list[zcaq.Metric]:
    return [zcaq.Metric(doppler_sidelobe, examples=["doppler_sidelobe(doppler=0.05, pulses=16)"])]
