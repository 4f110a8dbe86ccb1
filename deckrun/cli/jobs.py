"""Choosing the deck that `convert`, `export` and `sweep` work on."""

from __future__ import annotations

import argparse
from typing import NamedTuple

from deckrun import api
from deckrun.cards.source import MAX_DECK_BYTES
from deckrun.cli import common
from deckrun.errors import DeckrunError
from deckrun.migrate.loading import holds_results, load_input, read_results
from deckrun.schema import Deck


class Job(NamedTuple):
    deck: Deck
    model: str | None
    """The model that it was run with, if it came from a saved result."""


def add_deck_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the deck, `--job` and the reading options."""
    parser.add_argument("deck", metavar="DECK", help=f"{common.DECK_HELP}; or a saved result, for its deck")
    parser.add_argument("--job", metavar="N", type=int, help="which job to take, if the file holds several")
    common.add_reading_options(parser)


def read_jobs(args: argparse.Namespace) -> list[Job]:
    """Return the jobs in the file, or the one that `--job` names."""
    name, data = load_input(args.deck, MAX_DECK_BYTES)
    if holds_results(data):
        jobs = [Job(result.deck, result.model) for result in read_results(data, name)]
    else:
        jobs = [Job(deck, None) for deck in api.parse(data, name, args.program, blanks_are_zeros=args.blanks_are_zeros)]
    if args.job is None:
        return jobs
    if not 1 <= args.job <= len(jobs):
        raise DeckrunError(f"{name}: --job must be from 1 to {len(jobs)}, not {args.job}")
    return [jobs[args.job - 1]]


def read_job(args: argparse.Namespace) -> tuple[Deck, str]:
    """Return the one deck and its model: that of `--model`, else that of a saved result, else legacy."""
    job, *others = read_jobs(args)
    if others:
        raise DeckrunError(f"{job.deck.origin.name}: the file holds {len(others) + 1} jobs; choose one with --job N")
    return job.deck, args.model or job.model or "legacy"
