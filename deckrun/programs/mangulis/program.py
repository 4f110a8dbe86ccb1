"""The parts of Mangulis's study. mypy sees the modules themselves; at run time each is imported on first use."""

from typing import TYPE_CHECKING

from deckrun.programs.protocol import Program, late_modules

if TYPE_CHECKING:
    from . import assumptions, checks, deck, listing, model, plot, printout, reader, rules
else:
    globals().update(late_modules(__package__))

PROGRAM = Program(
    name="mangulis",
    about="sidelobes under random errors (Mangulis, TRG-023-TN-66-13, 1966)",
    deck=deck,
    reader=reader,
    checks=checks,
    model=model,
    listing=listing,
    printout=printout,
    rules=rules,
    plot=plot,
    assumptions=assumptions,
)
