"""Ending cleanly after Ctrl-C or SIGTERM."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

# `timeout` and job schedulers signal a process, and then its whole group. Within this time, the
# second signal is an echo of the first.
_ECHO_SECONDS = 2.0
_RETRY_SECONDS = 0.01
_TERMINATED = 128 + signal.SIGTERM  # The exit code that shells give.


class _Termination:
    """Turns SIGTERM into `KeyboardInterrupt`."""

    def __init__(self) -> None:
        self.received = False
        self.usual_hook = sys.unraisablehook
        self._deaf_until = 0.0

    def interrupt(self, *_: object) -> None:
        if time.monotonic() >= self._deaf_until:
            self.received = True
            self._deaf_until = time.monotonic() + _ECHO_SECONDS
            raise KeyboardInterrupt

    def on_unraisable(self, event: Any) -> None:
        """Send the signal again if it landed in a `__del__`, which swallows exceptions."""
        if self.received and event.exc_type is KeyboardInterrupt:
            self._deaf_until = 0.0
            threading.Timer(_RETRY_SECONDS, signal.raise_signal, [signal.SIGTERM]).start()
        else:
            self.usual_hook(event)


@contextmanager
def exit_on_sigterm() -> Iterator[None]:
    """Treat SIGTERM in the block as Ctrl-C, and at its end exit with the code 143.

    A program that handles or ignores the signal keeps its own way.
    """
    if not _in_main_thread() or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    termination = _Termination()
    sys.unraisablehook = termination.on_unraisable
    signal.signal(signal.SIGTERM, termination.interrupt)
    try:
        yield
    finally:
        sys.unraisablehook = termination.usual_hook
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if termination.received:
            raise SystemExit(_TERMINATED)


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Let a short block finish before Ctrl-C or SIGTERM takes effect."""
    arrived: dict[int, None] = {}
    try:
        with ExitStack() as stack:
            for number in (signal.SIGINT, signal.SIGTERM):
                usual = signal.getsignal(number)
                if callable(usual) and _in_main_thread():
                    stack.callback(signal.signal, number, usual)
                    signal.signal(number, lambda received, _: arrived.setdefault(received))
            yield
    finally:
        for received in arrived:
            signal.raise_signal(received)


def _in_main_thread() -> bool:
    """Python handles signals only there."""
    return threading.current_thread() is threading.main_thread()
