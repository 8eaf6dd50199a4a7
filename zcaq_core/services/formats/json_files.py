"""Read JSON that zcaq did not write: an object whose values are lists."""

import json
import re
from typing import Any

import numpy as np

from zcaq_core.model.errors import ZcaqError, cause
from zcaq_core.services.formats.file_limits import Budget
from zcaq_core.services.formats.infer.tables import variable
from zcaq_core.services.formats.infer.variables import Variables
from zcaq_core.services.formats.options import some
from zcaq_core.services.formats.text.lexer import Kind, Lexicon


def parse_json(text: str) -> dict[str, Any] | None:
    """Return the object in ``text``, or `None` if it does not begin as a JSON object does.

    A list of records, which is how a data frame is exported, gives a list for each key.
    """
    if not re.match(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:', text):
        return None
    try:
        value = json.loads(text, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise ZcaqError(f"{where}: this JSON is cut short or damaged ({error.msg}).") from None
    except (ValueError, RecursionError) as error:
        raise ZcaqError(f"this JSON cannot be read ({cause(error)}).") from None
    if isinstance(value, dict):
        return value
    if not all(isinstance(each, dict) and each.keys() == value[0].keys() for each in value):
        raise ZcaqError("the records in this JSON list do not all have the same keys.")
    if len(value) == 1 or all(isinstance(item, int | float) for item in value[0].values()):
        return value[0] if len(value) == 1 else {k: [r[k] for r in value] for k in value[0]}
    return {str(number): each for number, each in enumerate(value)}


def read_object(record: dict[str, Any]) -> Variables:
    """Return the lists and strings of a JSON object, by their dotted paths."""
    if "metrics" in record and "recipe" in record:
        raise ZcaqError("this is a report, which has no entries; save the set itself with -o.")
    found: Variables = {}
    budget = Budget()

    def visit(name: str, value: object, depth: int) -> None:
        budget.variable(depth)
        if isinstance(value, dict):
            for key, item in value.items():
                visit(f"{name}.{key}" if name else key, item, depth + 1)
        elif isinstance(value, str):
            found[name] = [value]
        elif not isinstance(value, list) or any(isinstance(item, dict) for item in value):
            found[name] = None
        elif value and all(isinstance(item, str) for item in value):
            found[name] = strings(value)
        else:
            found[name] = variable(name, _numbers(name, value))

    visit("", record, 0)
    return found


def strings(items: list[str]) -> list[str]:
    """Return the sequences in a list of strings, each of which is a sequence or one entry."""
    words = [*map(Lexicon().__getitem__, items)] if all(items) else []
    single = all(w.is_entry and w.kind is not Kind.RUN and not w.is_long for w in words)
    digits = any(word.kind is Kind.DIGITS and len(word.text) > 1 for word in words)
    return [" ".join(items)] if words and single and not digits else items


def _numbers(name: str, value: list[object]) -> Any:
    try:
        values = np.array(value)
        if values.dtype.kind == "U":
            values = np.char.replace(np.char.replace(values, "i", "j"), " ", "").astype(complex)
    except (ValueError, OverflowError):
        values = np.array(None)
    if values.dtype.kind not in "biufc":
        raise ZcaqError(f"{some([name])} must hold only numbers, in lists of equal length.")
    return values


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    record: dict[str, object] = {}
    for key, value in pairs:
        if key in record:
            raise ZcaqError(f"the key {some([key])} comes twice in this JSON.")
        record[key] = value
    return record
