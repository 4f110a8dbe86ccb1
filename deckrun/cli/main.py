"""Choosing the command, and turning every way of ending into an exit code."""

from __future__ import annotations

import argparse
import atexit
import gc
import io
import os
import signal
import sys
import textwrap
from collections.abc import Sequence
from importlib import import_module
from types import FrameType

from deckrun.cli.exit_codes import BY_SIGNAL, FAILED
from deckrun.errors import DeckrunError
from deckrun.version import __version__

COMMANDS = {
    "run": "run decks and print their listings",
    "check": "show the value read from each field, and run nothing",
    "verify": "replay the published tables and compare them",
    "diff": "compare two decks, listings or saved results",
    "convert": "turn cards into a TOML study, or a study into cards",
    "export": "write a pattern for GRASP, CST, HFSS, MSI Planet, NEC-2 or numpy",
    "sweep": "run a deck over lists and ranges of values",
    "decks": "list the bundled decks, or print one",
}
_SIGPIPE = 13
_EXAMPLE = "deckrun run osuap/b04-747-elevation --plot 747.png"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Return 0 if done, 1 if a comparison found a difference, and 2 for bad input or usage."""
    if arguments is None:
        arguments = sys.argv[1:]
        # Collecting numpy's and scipy's objects as the process ends takes as long as a whole deck does.
        atexit.register(gc.freeze)
    _set_encodings()
    # The matrices here are small: on a busy machine, threads that wait for them double the time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    previous_handler = signal.signal(signal.SIGTERM, _terminate)
    try:
        args = _parser(arguments[0] if arguments else "").parse_args(arguments or ["--help"])
        exit_code: int = args.execute(args)
        sys.stdout.flush()
    except DeckrunError as error:
        print(f"deckrun: error: {error}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        return BY_SIGNAL + signal.SIGINT
    except OSError as error:
        # Python would flush standard output again at exit, and complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return BY_SIGNAL + _SIGPIPE
        print(f"deckrun: error: {error}", file=sys.stderr)
        return FAILED
    finally:
        signal.signal(signal.SIGTERM, previous_handler)
    return exit_code


def _set_encodings() -> None:
    """Redirected output is UTF-8, as every file is. A terminal gets an escape for a character that it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")


def _terminate(number: int, _frame: FrameType | None) -> None:
    """Unwind, so that drafts of output files are removed."""
    raise SystemExit(BY_SIGNAL + number)


def _parser(chosen: str) -> argparse.ArgumentParser:
    """Build the parser, importing only the command that was chosen."""
    parser = argparse.ArgumentParser(
        prog="deckrun",
        description="Replay the input decks of legacy antenna programs.",
        epilog=_example(_EXAMPLE),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"deckrun {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, about in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=about,
            description=f"{about[0].upper()}{about[1:]}.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if name == chosen:
            module = import_module(f"deckrun.cli.{name}")
            module.add_arguments(command)
            command.epilog = _example(module.EXAMPLE)
            command.set_defaults(execute=module.execute)
    return parser


def _example(commands: str) -> str:
    return "example:\n" + textwrap.indent(textwrap.dedent(commands).strip(), "  ")
