"""How the tables of Mangulis's study are drawn. Each number is compared to half its last printed digit."""

from deckrun.printouts.rules import Rules, TableRules

RULES = Rules(
    {
        "exceedance": TableRules(swept_column="p_eq5"),
        "sidelobes": TableRules(swept_column="p_eq5"),
        "improvement": TableRules(swept_column="improvement"),
    }
)
