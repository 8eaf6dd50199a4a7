"""Import an optional dependency, or say how to get it."""

import importlib
from types import ModuleType

from zcaq_core.model.errors import ZcaqError


def require_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import ``module``, which comes with the extra called ``extra`` and serves ``purpose``."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ZcaqError(
            f"{purpose} needs {module}, which did not import ({error}). It comes with the extra "
            f"'{extra}': in the zcaq checkout, run pip install '.[{extra}]'."
        ) from None
