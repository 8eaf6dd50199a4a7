"""``zcaq search``: an exhaustive search for Z-complementary pairs."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Annotated

import zcaq_core as zcaq


def _flag(*names: str) -> object:
    """Name a flag. Annotations are read only when the command runs, which spares the import."""
    from cyclopts import Parameter

    return Parameter(name=names)


def command(
    length: int,
    /,
    *,
    zone: int | None = None,
    phases: int = 2,
    output: Annotated[Path | None, _flag("--output", "-o")] = None,
    json: bool = False,
    jobs: int | None = None,
    memory: str = "2GB",
    scheduler: str | None = None,
    checkpoint: Path | None = None,
    force: bool = False,
) -> str:
    """Search every pair of a length for the widest zone and the lowest PMEPR.

    If a search is killed, the same command resumes it.

    Args:
        length: The length of each sequence.
        zone: Count and rank the pairs that reach this zone, in place of the widest.
        phases: 2 (the default) or 4.
        output: Save the best pair: .json, .txt, .csv, .npz, .mat or .tex.
        json: Print JSON in place of a table.
        jobs: Use at most this many cores.
        memory: What the shards may hold at once, such as 500MB; 2GB by default. With --scheduler,
            for each worker.
        scheduler: Run the shards on the Dask cluster at this address.
        checkpoint: Keep the state in this file, in place of one in the cache directory.
        force: Run even if it would take more than a day.
    """
    from zcaq_core.commands import json_text, table
    from zcaq_plugins.search.exhaustive import ALPHABETS, search

    if output is not None:
        _rehearse_saving(output)
    found = search(
        length,
        phases,
        zone,
        jobs=jobs,
        memory=_in_bytes(memory),
        scheduler=scheduler,
        checkpoint=checkpoint,
        force=force,
    )
    among = f"{ALPHABETS[phases]} length {length}"
    pmepr = f"PMEPR {zcaq.algebra.pmepr(found.best):.3f}"
    if zone is None:
        note = f"{among}: zone {found.zone} is proved widest, and {pmepr} the lowest with it"
    else:
        note = f"{among}: {pmepr} is proved lowest for a zone of {zone} or more"
    best = zcaq.report(found.best.claiming(note=note))
    if output is not None:
        zcaq.save(best.codes, output)
    if json:
        return json_text({**found._asdict(), "best": best.as_dict()})
    rows = [
        ("searched", f"every pair of {among}"),
        ("widest zone", found.zone) if zone is None else ("zone", f"{zone} or more"),
        ("ordered pairs", f"{found.ordered_pairs:,}"),
        ("best pair", best.recipe),
    ]
    return f"{table(rows)}\n\n{best}"


def _in_bytes(memory: str) -> float:
    match = re.fullmatch(r"(\d*\.?\d+) *([kmgt])(i?)b?", memory.strip().lower())
    if not match:
        raise zcaq.ZcaqError(f"--memory must be a size such as 500MB or 4GB, got {memory!r}.")
    number, unit, binary = match.groups()
    return float(float(number) * (1024 if binary else 1000) ** ("kmgt".index(unit) + 1))


def _rehearse_saving(output: Path) -> None:
    """Find a wrong folder or file type now, and not after hours of searching."""
    from tempfile import TemporaryDirectory

    if output.is_dir() or not output.parent.is_dir():
        problem = "it is a directory" if output.is_dir() else f"there is no folder {output.parent}"
        raise zcaq.ZcaqError(f"cannot write {output}: {problem}.")
    with TemporaryDirectory() as folder:
        trial = Path(folder, output.name)
        try:
            zcaq.save(zcaq.CodeSet.from_values([[1, 1], [1, -1]]), trial)
        except zcaq.ZcaqError as error:
            raise zcaq.ZcaqError(str(error).replace(str(trial), str(output))) from None


@zcaq.hookimpl
def zcaq_commands() -> list[zcaq.Command]:
    return [zcaq.Command(command, name="search")]
