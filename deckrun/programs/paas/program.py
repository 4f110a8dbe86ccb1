"""The parts of PAAS. mypy sees the modules themselves; at run time each is imported on first use."""

from typing import TYPE_CHECKING

from deckrun.programs.protocol import Program, late_modules

if TYPE_CHECKING:
    from deckrun.programs.paas import checks, deck, far_field, listing, model, plot, printout, reader, rules, structure
else:
    checks, deck, far_field, listing, model, plot, printout, reader, rules, structure = late_modules(
        __package__, "checks deck far_field listing model plot printout reader rules structure"
    )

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
    plot=plot,
    far_field=far_field,
)
