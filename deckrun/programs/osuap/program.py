"""The parts of OSUAP. mypy sees the modules themselves; at run time each is imported on first use."""

from typing import TYPE_CHECKING

from deckrun.programs.protocol import LateModule, Program, late_modules

if TYPE_CHECKING:
    from . import (
        assumptions,
        checks,
        deck,
        far_field,
        listing,
        model,
        model_range,
        plots,
        printout,
        reader,
        rules,
        structure,
    )
    from .plots import views
else:
    globals().update(late_modules(__package__))
    views = LateModule(f"{__package__}.plots.views")

PROGRAM = Program(
    name="osuap",
    about="aircraft antenna patterns (FAA-RD-77-121, 1977)",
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
    model_range=model_range,
    far_field=far_field,
    views=views,
)
