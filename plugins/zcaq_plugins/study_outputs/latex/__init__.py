"""The plugin that writes a study's tables in LaTeX."""

import zcaq_core as zcaq


def latex(results: "zcaq.StudyResults") -> dict[str, bytes]:
    """Tables for a two-column paper: summary.tex, grid.tex, and every result in table.tex."""
    from zcaq_plugins.study_outputs.latex.layout import typeset
    from zcaq_plugins.study_outputs.latex.tables import Tables
    from zcaq_plugins.study_outputs.study import Study

    tables = Tables(Study(results))
    return {
        "table.tex": typeset(tables.listing()).encode(),
        "summary.tex": typeset(tables.overview()).encode(),
        "grid.tex": typeset(tables.grid()).encode(),
    }


@zcaq.hookimpl
def zcaq_study_outputs() -> list[zcaq.StudyOutput]:
    return [zcaq.StudyOutput(latex, files=["table.tex", "summary.tex", "grid.tex"])]
