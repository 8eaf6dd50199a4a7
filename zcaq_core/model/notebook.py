"""Tables as HTML, for a notebook."""

from collections.abc import Iterable, Sequence

# These classes keep MathJax from reading a pair of dollar signs as a formula.
_TABLE = '<table class="tex2jax_ignore mathjax_ignore">'
_STYLE = "text-align:left;vertical-align:top"
_TEXT = "margin:0;padding:0;background:none;white-space:"


def html_table(
    rows: Iterable[Sequence[object]], header: Sequence[str] = (), *, wrap: bool = True
) -> str:
    """Return a table whose cells stay text. Without a header, the first column names the rows.

    Entries must not ``wrap``, or a sequence would pass for an array.
    """
    import html

    style = _TEXT + ("pre-wrap" if wrap else "pre")

    def heading(text: object) -> str:
        return f'<th style="{_STYLE};white-space:nowrap">{html.escape(str(text))}</th>'

    def cell(text: object) -> str:
        return f'<td style="{_STYLE}"><pre style="{style}">{html.escape(str(text))}</pre></td>'

    head = f"<thead><tr>{''.join(map(heading, header))}</tr></thead>" if header else ""
    first = cell if header else heading
    body = "".join(f"<tr>{first(row[0])}{''.join(map(cell, row[1:]))}</tr>" for row in rows)
    return f"{_TABLE}{head}<tbody>{body}</tbody></table>"
