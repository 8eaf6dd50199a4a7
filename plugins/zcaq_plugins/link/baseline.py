"""Random arrays, to show what a designed set gains over no design at all."""

import numpy as np

from zcaq_core import CodeSet
from zcaq_plugins.link.arguments import require_samples, whole


def random_arrays(
    rows: int, columns: int, phases: int | None = None, *, seed: int, count: int = 4
) -> CodeSet:
    """Arrays with independent random phases: a baseline, which promises no zone.

    Args:
        rows: L.
        columns: N.
        phases: Any alphabet; binary by default.
        seed: Fixes the entries, on every machine and in every release.
        count: How many arrays.
    """
    from hashlib import shake_128

    shape = whole("count", count), whole("rows", rows), whole("columns", columns)
    q = 2 if phases is None else whole("phases", phases, 2)
    require_samples("a random set", *shape)
    # NumPy does not promise that its generators keep their streams; a standard hash does.
    stream = shake_128(str(whole("seed", seed, 0)).encode()).digest(4 * count * rows * columns)
    return CodeSet.from_digits(np.frombuffer(stream, "<u4").reshape(shape), q)
