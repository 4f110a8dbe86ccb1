"""How the tables of Mangulis's study are drawn. Each number is compared to half its last printed digit."""

from deckrun.printouts.table_rules import Rules, TableRules

RULES = Rules(
    {
        "exceedance": TableRules(swept_column="p_eq5"),
        "sidelobes": TableRules(swept_column="p_eq5"),
        "improvement": TableRules(swept_column="improvement"),
    },
    labels={
        "theta_deg": "θ from broadside (degrees)",
        "q": "Level Q, over the uniform envelope",
        "sigma": "RMS excitation error σ",
        "mu": "μ = √2 F₀ / v",
        "ratio": "Y₀ / F₀",
        "z": "2 F₀² / v²",
        "n": "Element n",
        "f0": "Error-free level F₀",
        "v": "RMS error field v",
        "y0": "Level Y₀",
        "p_eq5": "P(F > Y₀), by Eq. 5",
        "p_eq12": "P(F > Y₀), by Eq. 12",
        "p_eq14": "P(F > F₀), by Eq. 14",
        "p_eq16": "P(F > Y₀), by Eq. 16",
        "p_simulated": "P(F > Y₀), simulated",
        "p_uniform": "P(F > Y₀), uniform",
        "p_triangular": "P(F > Y₀), triangular",
        "p_listed": "P(F > Y₀), listed weights",
        "improvement": "Improvement in probability by tapering",
    },
)
