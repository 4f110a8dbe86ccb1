"""Choosing the command, and turning every way of ending into an exit code."""

from __future__ import annotations

import argparse
import atexit
import gc
import os
import re
import signal
import sys
import textwrap
from collections.abc import Sequence
from importlib import import_module
from types import FrameType
from typing import NoReturn

from deckrun.cli.console import print_error, print_remark, silence
from deckrun.cli.exit_codes import BY_SIGNAL, FAILED
from deckrun.cli.process import prepare_process
from deckrun.core.errors import DEBUG_VARIABLE, DeckrunError, explained, is_closed_pipe, nearest_hint, printable
from deckrun.core.version import __version__

COMMANDS = {
    "run": "Run decks and print their listings.",
    "check": "Show how a deck is read, and draw its aircraft.",
    "verify": "Check deckrun against the published tables.",
    "diff": "Compare a deck with a printout, a measurement or a far field.",
    "survey": "Tell what each file of an archive is, and compare each printout with its deck.",
    "convert": "Turn cards into a TOML study, or a study into cards.",
    "export": "Write a pattern for another tool, or the geometry for a full-wave solver.",
    "sweep": "Run a deck over lists and ranges of values.",
    "decks": "List the bundled decks, or print one.",
}
_ALL_COMMANDS = f"; the commands are {', '.join(COMMANDS)}"
_SIGPIPE = 13
_DESCRIPTION = """
Replay the input decks of legacy antenna programs, and compare the results with
old printouts, measurements and other tools.

`deckrun COMMAND --help` explains a command. The exit code is 0 if it is done,
1 if a comparison finds a difference, and 2 after an error.
"""
_EXAMPLE = "deckrun run osuap/b04-747-elevation --plot 747.png"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Return 0 if done, 1 if a comparison found a difference, and 2 for anything else."""
    if arguments is None:
        arguments = sys.argv[1:]
        # Collecting numpy's and scipy's objects as the process ends takes as long as a whole deck does.
        atexit.register(gc.freeze)
    prepare_process()
    previous_handler = signal.signal(signal.SIGTERM, _terminate)
    try:
        args = _parsed(arguments or ["--help"])
        exit_code: int = args.execute(args)
        sys.stdout.flush()
        return exit_code
    except KeyboardInterrupt:
        return BY_SIGNAL + signal.SIGINT
    except Exception as error:
        return _report(error)
    finally:
        signal.signal(signal.SIGTERM, previous_handler)
        _flush_or_silence_output()


def _parsed(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the arguments, or end the process with the usage of the command that was meant."""
    first = arguments[0]
    parser = _parser(first)
    if not first.startswith("-") and first not in COMMANDS:
        parser.error(f"there is no command {first!r}{nearest_hint(first, COMMANDS) or _ALL_COMMANDS}")
    if first.startswith("-") and not any(option.startswith(first) for option in ("-h", "--help", "--version")):
        parser.error(f"the command comes first, and {first} after it{_ALL_COMMANDS}")
    args, strays = parser.parse_known_args(arguments)
    if strays:
        args.command.refuse(strays)
    return args


def _report(error: Exception) -> int:
    """Say why the command failed, and return its exit code."""
    if is_closed_pipe(error):
        return BY_SIGNAL + _SIGPIPE
    if os.environ.get(DEBUG_VARIABLE):
        import traceback

        print_remark("".join(traceback.format_exception(error)))
    # The frames of a job that ran out of memory still hold its arrays.
    error.__traceback__ = None
    print_error(error if isinstance(error, DeckrunError) else explained(error))
    return FAILED


def _flush_or_silence_output() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        silence(sys.stdout)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """The message may repeat what the user typed."""
        super().error(printable(message))

    def refuse(self, strays: Sequence[str]) -> NoReturn:
        """Left to itself, argparse reports a command's unknown option with the usage of deckrun as a whole."""
        options = re.findall(r"--[a-z-]+", self.format_help().partition("example:")[0])
        hint = nearest_hint(strays[0].partition("=")[0], options) if strays[0].startswith("-") else ""
        self.error(f"unrecognized arguments: {' '.join(strays)}{hint}")


def _terminate(number: int, _frame: FrameType | None) -> None:
    """Unwind, so that drafts of output files are removed."""
    raise SystemExit(BY_SIGNAL + number)


def _parser(chosen: str) -> argparse.ArgumentParser:
    """Build the parser, importing only the command that was chosen."""
    parser = _Parser(
        prog="deckrun",
        description=_DESCRIPTION.strip(),
        epilog=_example(_EXAMPLE),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"deckrun {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, about in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=about,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if name == chosen:
            module = import_module(f"deckrun.cli.{name}")
            module.add_arguments(command)
            command.description = module.DESCRIPTION.strip()
            command.epilog = _example(module.EXAMPLE)
            command.set_defaults(execute=module.execute, command=command)
    return parser


def _example(commands: str) -> str:
    return "example:\n" + textwrap.indent(textwrap.dedent(commands).strip(), "  ")
