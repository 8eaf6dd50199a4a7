"""Run a plugin's code: keep track of whose it is, and contain its faults."""

import itertools
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from contextvars import ContextVar

from zcaq_core.model.claims import Size, Source
from zcaq_core.model.errors import LimitError, PluginError, ZcaqError
from zcaq_core.model.limits import MAX_RECIPE_DEPTH
from zcaq_core.registry.descriptors import Command
from zcaq_core.registry.loading import explain
from zcaq_core.registry.names import Entry


class Frame:
    """A plugin's function at work: building a size, or being asked what it offers there.

    Attributes:
        sources: Every plugin that it has used so far.
        concrete: Whether the same call is sure to give the same result on another installation.
    """

    def __init__(self, entry: Entry, size: Size | None, asked: bool) -> None:
        self.entry, self.size, self.asked = entry, size, asked
        self.sources = {entry.source}
        self.concrete = True


_frames: ContextVar[tuple[Frame, ...]] = ContextVar("frames", default=())


@contextmanager
def speaking_for(entry: Entry) -> Iterator[None]:
    """Put the function's name on its refusals, and turn its crashes into `PluginError`."""
    name = entry.descriptor.name
    try:
        yield
    except ZcaqError as error:
        if not isinstance(error, PluginError) and not str(error).startswith(f"{name}: "):
            error.args = (f"{name}: {error}",)
        raise
    except (BrokenPipeError, KeyboardInterrupt):
        raise
    except MemoryError:
        raise LimitError(f"{name}: there is not enough memory for this.") from None
    except (Exception, SystemExit) as error:
        raise PluginError(f"{entry} failed with {explain(error)}") from error


@contextmanager
def running(entry: Entry, size: Size | None = None, *, asked: bool = False) -> Iterator[Frame]:
    """Do what `speaking_for` does, and give the frame that keeps account of the call."""
    if len(_frames.get()) > 2 * MAX_RECIPE_DEPTH:
        raise PluginError(f"{entry} calls itself without end.")
    # Standard output is for results. It belongs to the whole process, so one thread moves it.
    prints = isinstance(entry.descriptor, Command)
    quiet = not prints and threading.current_thread() is threading.main_thread()
    frame = Frame(entry, size, asked)
    token = _frames.set((*_frames.get(), frame))
    try:
        with speaking_for(entry), redirect_stdout(sys.stderr) if quiet else nullcontext():
            yield frame
    finally:
        _frames.reset(token)


def frames_of(entry: Entry, size: Size) -> list[Frame]:
    """Return the calls in progress of this function at this size."""
    return [frame for frame in _frames.get() if frame.size == size and frame.entry == entry]


def speaker() -> Source | None:
    """Return the plugin whose code is running, if any is."""
    return frames[-1].entry.source if (frames := _frames.get()) else None


def note_choice() -> None:
    """Record that whatever is being built at the moment depends on what is installed."""
    for frame in itertools.takewhile(lambda each: not each.asked, reversed(_frames.get())):
        frame.concrete = False


def credit(sources: Iterable[Source]) -> None:
    """Count these plugins in the provenance of whatever is being built at the moment."""
    if frames := _frames.get():
        frames[-1].sources.update(sources)
