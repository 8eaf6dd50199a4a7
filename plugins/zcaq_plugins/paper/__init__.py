"""``zcaq paper``: compute what the paper prints, and show the two side by side."""

from pathlib import Path

import zcaq_core as zcaq


def paper(*, out: Path | None = None, json: bool = False) -> str:
    """Reproduce the examples, propositions, Table I and figures of arXiv 2308.06690.

    Args:
        out: Draw the paper's five figures in this directory, as PDF and PNG.
        json: Print JSON in place of tables.
    """
    from zcaq_core.commands import json_text
    from zcaq_plugins.paper.comparison import tables
    from zcaq_plugins.paper.results import disagreements, findings

    if out is not None:
        from zcaq_plugins.paper.figures import draw

        draw(out)
    found = findings()
    text = json_text(found) if json else tables(found)
    if wrong := disagreements(found):
        print(text)
        raise zcaq.NotMetError(f"these do not agree with the paper: {'; '.join(wrong)}.")
    return text


@zcaq.hookimpl
def zcaq_commands() -> list[zcaq.Command]:
    return [zcaq.Command(paper)]
