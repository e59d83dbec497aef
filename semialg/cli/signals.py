"""End the command on a signal by unwinding, which removes drafts and stops workers."""

import os
import signal
import sys
import threading
from types import FrameType

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_RETRY_SECONDS = 0.02


def unwind_on_signals() -> None:
    """A signal that nohup ignores stays ignored."""
    for number in signal.SIGINT, *_ENDINGS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _unwind)


def _unwind(number: int, frame: FrameType | None) -> None:
    if _is_importing(frame):
        # An import can swallow the exception, or turn it into an ImportError.
        retry = threading.Timer(_RETRY_SECONDS, os.kill, (os.getpid(), number))
        retry.daemon = True
        retry.start()
        return
    if number == signal.SIGINT:
        raise KeyboardInterrupt
    # A closing terminal can send a second signal, which must not cut the clean-up short.
    for other in _ENDINGS:
        signal.signal(other, lambda number, frame: None)
    sys.exit(128 + number)


def _is_importing(frame: FrameType | None) -> bool:
    while frame is not None and frame.f_globals.get("__name__") != "importlib._bootstrap":
        frame = frame.f_back
    return frame is not None
