"""How the tables of the SIMS programs are compared and drawn."""

from deckrun.printouts.rules import Rules, TableRules
from deckrun.printouts.tolerance import Criteria, Tolerance

_TEN_DIGITS = Tolerance(absolute=5e-10, relative=5e-10)
"""/CASS/ prints these unformatted, to ten digits, of which the last is the machine's rounding."""
_RESIDUAL = Tolerance(absolute=7.3e-12)
"""/INTER/ prints residuals that are multiples of 2⁻³⁶, the step of the original's arithmetic. This is half a step."""

RULES = Rules(
    {
        "dishes": TableRules(Criteria({"dsd0": _TEN_DIGITS, "fe_over_d": _TEN_DIGITS})),
        "intersection": TableRules(Criteria({"residual": _RESIDUAL})),
        "pattern": TableRules(is_swept=True),
    }
)
