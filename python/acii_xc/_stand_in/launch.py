"""Runs a program so that its caller cannot tell that we stand in between."""

import contextlib
import ctypes
import os
import resource
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence

_NAMES = "HUP INT QUIT ABRT USR1 USR2 ALRM TERM CONT TSTP URG XCPU WINCH PWR"
_FORWARDED = {
    signal.Signals[f"SIG{name}"] for name in _NAMES.split() if hasattr(signal, f"SIG{name}")
}
_PR_SET_PDEATHSIG = 1


def run_to_its_end(command: Sequence[str], environment: Mapping[str, str]) -> int:
    """Its exit status, or minus the signal that killed it. Signals to us go on to it."""
    # One that is ignored, as under nohup, stays so for the program.
    signals = {each for each in _FORWARDED if signal.getsignal(each) != signal.SIG_IGN}
    awaited = {*signals, signal.SIGCHLD}
    caught: list[int] = []  # by a thread of numpy's, which does not block them
    prctl = ctypes.CDLL(None).prctl
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    handlers = {each: signal.signal(each, lambda n, _: caught.append(n)) for each in signals}

    def before_start() -> None:
        prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))  # which we could not pass on
        for each in signals:
            signal.signal(each, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    try:
        child = subprocess.Popen(command, env=environment, close_fds=False, preexec_fn=before_start)
        while child.poll() is None:
            received = signal.sigtimedwait(awaited, 0.2)
            number = received and received.si_signo
            # The terminal's own, such as Ctrl-C, come from the kernel and have reached it already.
            if received and number in signals and received.si_code <= 0:
                caught.append(received.si_signo)
            while caught:
                child.send_signal(caught.pop(0))
            if number == signal.SIGTSTP:
                os.kill(os.getpid(), signal.SIGSTOP)
        return child.returncode
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for each, handler in handlers.items():
            signal.signal(each, handler)


def die_of(number: int) -> int:
    """Ends this process as the signal ended the program. Failing that, gives a shell's status."""
    sys.stderr.flush()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # ours would overwrite the program's
    with contextlib.suppress(OSError):  # SIGKILL has no handler
        signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)
    return 128 + number
