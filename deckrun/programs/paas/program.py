"""The parts of PAAS. mypy sees the modules themselves; at run time each is imported on first use."""

from typing import TYPE_CHECKING

from deckrun.programs.protocol import Program, late_modules

if TYPE_CHECKING:
    from . import assumptions, checks, deck, far_field, listing, model, plots, printout, reader, rules, structure
else:
    globals().update(late_modules(__package__))

PROGRAM = Program(
    name="paas",
    about="planar arrays (RADC-TR-78-147, 1978)",
    deck=deck,
    reader=reader,
    checks=checks,
    model=model,
    listing=listing,
    printout=printout,
    rules=rules,
    structure=structure,
    plot=plots,
    assumptions=assumptions,
    far_field=far_field,
)
