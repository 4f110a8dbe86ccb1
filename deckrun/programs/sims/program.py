"""The parts of SIMS. mypy sees the modules themselves; at run time each is imported on first use."""

from typing import TYPE_CHECKING

from deckrun.programs.protocol import Program, late_modules

if TYPE_CHECKING:
    from . import assumptions, checks, deck, dialogue, listing, model, plot, printout, reader, rules
else:
    globals().update(late_modules(__package__))

PROGRAM = Program(
    name="sims",
    about="Cassegrain reflectors (Hansen, Final Report 636-1, 1974)",
    deck=deck,
    reader=reader,
    checks=checks,
    model=model,
    listing=listing,
    printout=printout,
    rules=rules,
    plot=plot,
    assumptions=assumptions,
    dialogue=dialogue,
)
