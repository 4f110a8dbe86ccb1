"""How the tables of Reddy's study are compared and drawn."""

from deckrun.printouts.rules import Cuts, Rules, TableRules
from deckrun.printouts.tolerance import Criteria, Tolerance

# The paper's widths come from a grid of angles that it does not give, so their last digits are lost (chosen).
_WIDTHS = Criteria(
    {"beamwidth_3db_deg": Tolerance(absolute=0.05), "first_null_beamwidth_deg": Tolerance(absolute=0.03)}
)
_PATTERN = TableRules(pattern=Cuts("theta_deg"), is_swept=True, swept_column="db")

RULES = Rules(
    {
        "dipoles": TableRules(_WIDTHS),
        "arrays": TableRules(Criteria({"peak_sidelobe_db": Tolerance(absolute=0.07)})),
        "amplitudes": TableRules(swept_column="a_n"),
        "dipole_pattern": _PATTERN,
        "array_pattern": _PATTERN,
    }
)
