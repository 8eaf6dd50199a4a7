"""The whole contract between the core and a plugin: four hooks that hand over descriptors.

A plugin implements any of them. The order in which plugins load never changes a result.
"""

from collections.abc import Iterable

import pluggy

from zcaq_core.registry.descriptors import ArrayConstructor, Command, Metric, SeedProvider

# A plugin that needs a later contract says so with a module attribute: ZCAQ_API = 2.
API_VERSION = 1

hookspec = pluggy.HookspecMarker("zcaq")
hookimpl = pluggy.HookimplMarker("zcaq")


@hookspec
def zcaq_seed_providers() -> Iterable[SeedProvider]:
    """Return the plugin's families of sequences."""


@hookspec
def zcaq_array_constructors() -> Iterable[ArrayConstructor]:
    """Return the plugin's ways to make sets of arrays."""


@hookspec
def zcaq_metrics() -> Iterable[Metric]:
    """Return the plugin's measurements of a set."""


@hookspec
def zcaq_commands() -> Iterable[Command]:
    """Return the plugin's subcommands of ``zcaq``."""
