"""Tables as HTML, for a notebook."""

import html
from collections.abc import Iterable, Sequence

# These classes keep MathJax from reading a pair of dollar signs as a formula.
_TABLE = '<table class="tex2jax_ignore mathjax_ignore">'
_STYLE = "text-align:left;vertical-align:top"
_TEXT = "margin:0;padding:0;background:none;white-space:pre-wrap;overflow-wrap:break-word"


def html_table(rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> str:
    """Return a table whose cells stay text. Without a header, the first column names the rows."""
    head = f"<thead><tr>{''.join(map(_heading, header))}</tr></thead>" if header else ""
    first = _cell if header else _heading
    body = "".join(f"<tr>{first(row[0])}{''.join(map(_cell, row[1:]))}</tr>" for row in rows)
    return f"{_TABLE}{head}<tbody>{body}</tbody></table>"


def _heading(text: object) -> str:
    return f'<th style="{_STYLE}">{html.escape(str(text))}</th>'


def _cell(text: object) -> str:
    return f'<td style="{_STYLE}"><pre style="{_TEXT}">{html.escape(str(text))}</pre></td>'
