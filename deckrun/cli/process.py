"""Making the command's process safe from its surroundings: closed streams, the locale, and others' settings."""

from __future__ import annotations

import errno
import io
import os
import sys

_STANDARD_DESCRIPTORS = (0, 1, 2)


class _ClosedOutput(io.TextIOBase):
    """Stands for a standard output that the shell has closed. Only a command that has something to print fails."""

    def write(self, text: str) -> int:
        if text:
            raise OSError(errno.EBADF, "standard output is closed; name a file with -o")
        return 0


def prepare_process() -> None:
    """Set up the standard streams and the environment, which worker processes inherit."""
    _replace_closed_streams()
    _set_encodings()
    # The matrices here are small: on a busy machine, threads that wait for them double the time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A plot file needs no window. Jupyter names a backend that deckrun's own environment may lack.
    os.environ.pop("MPLBACKEND", None)
    os.environ["MATPLOTLIBRC"] = os.devnull


def _replace_closed_streams() -> None:
    for descriptor in _STANDARD_DESCRIPTORS:
        try:
            os.fstat(descriptor)
        except OSError:
            # This takes the free number. Otherwise an output file would, and a library's remarks could land in it.
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)
    if sys.stdout is None:
        sys.stdout = _ClosedOutput()
    if sys.stderr is None:
        sys.stderr = io.TextIOWrapper(io.FileIO(os.devnull, "w"))


def _set_encodings() -> None:
    """Redirected output is UTF-8, as every file is. A terminal gets an escape for a character that it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
