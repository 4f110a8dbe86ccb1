"""The parts of Reddy's study. mypy sees the modules themselves; at run time each is imported on first use."""

from typing import TYPE_CHECKING

from deckrun.programs.protocol import Program, late_modules

if TYPE_CHECKING:
    from . import assumptions, checks, deck, far_field, listing, model, plot, printout, reader, rules, structure
else:
    globals().update(late_modules(__package__))

PROGRAM = Program(
    name="reddy",
    about="dipoles and dipole arrays (Reddy et al., 2019)",
    deck=deck,
    reader=reader,
    checks=checks,
    model=model,
    listing=listing,
    printout=printout,
    rules=rules,
    structure=structure,
    plot=plot,
    assumptions=assumptions,
    far_field=far_field,
)
