"""Conformance checks for plugin authors. These names are public.

Both take a plugin as `zcaq_core.register` does, or the name of one that is installed, and both
run the same checks as ``zcaq plugins --check``.
"""

import logging
from collections.abc import Iterable
from typing import Any

from zcaq_core.model.claims import SizeLike
from zcaq_core.model.errors import NotMetError, counted
from zcaq_core.testing.suite import FAILED, SKIPPED, Check, checks_of

__all__ = ["check_plugin", "parametrize_checks"]


def check_plugin(plugin: object, *, sizes: Iterable[SizeLike] | None = None) -> None:
    """Run every conformance check on a plugin.

    Args:
        plugin: A function, descriptor, module or path; or an installed plugin or distribution.
        sizes: The lengths and shapes to try, in place of the usual small ones.

    Raises:
        NotMetError: Some checks fail. The message gives each.

    Examples:
        >>> check_plugin("liu")
    """
    failures = []
    for check in checks_of(plugin, sizes):
        status, detail = check.outcome()
        if status == FAILED:
            failures.append(f"{check}: {detail}")
        elif status == SKIPPED:
            logging.getLogger("zcaq").warning("%s was skipped: %s", check, detail)
    if failures:
        head = f"{counted(len(failures), 'conformance check')} failed:"
        raise NotMetError("\n  ".join([head, *failures]))


def parametrize_checks(plugin: object, *, sizes: Iterable[SizeLike] | None = None) -> Any:
    """Make a pytest case of each conformance check.

    Args:
        plugin: A function, descriptor, module or path; or an installed plugin or distribution.
        sizes: The lengths and shapes to try, in place of the usual small ones.

    Returns:
        A decorator that gives a test each check, to call, as its argument ``check``.

    Examples:
        >>> @parametrize_checks("liu")
        ... def test_conformance(check):
        ...     check()
    """
    import pytest

    def case(check: Check) -> object:
        def run() -> None:
            status, detail = check.outcome()
            if status == FAILED:
                pytest.fail(f"{check}: {detail}", pytrace=False)
            if status == SKIPPED:
                pytest.skip(str(detail))

        return pytest.param(run, id=f"{check.subject}-{check.name}")

    return pytest.mark.parametrize("check", [case(check) for check in checks_of(plugin, sizes)])
