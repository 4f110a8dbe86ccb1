"""How the tables of Mangulis's study are drawn. Each number is compared to half its last printed digit."""

from deckrun.printouts.table_rules import Rules, SavedTable, TableRules

_SAVED = {
    "improvement": SavedTable("theta_deg q sigma", "p_uniform p_triangular improvement relative_improvement"),
    "crossovers": SavedTable("theta_deg q", "crossover_sigma"),
    "exceedance": SavedTable("mu ratio", "z p_eq5 p_eq12 p_eq14 p_eq16"),
    "weights": SavedTable("n", "weight"),
    "sidelobes": SavedTable(
        "excitation theta_deg q sigma", "f0 v y0 p_eq5 p_eq12 p_eq14 p_eq16 p_simulated standard_error"
    ),
    "envelopes": SavedTable("theta_deg", "uniform_envelope_db triangular_envelope_db"),
    "figures": SavedTable(
        "",
        "least_improvement greatest_improvement least_crossover_sigma greatest_crossover_sigma "
        "least_probability greatest_probability uniform_v_over_sigma triangular_v_over_sigma "
        "least_uniform_probability greatest_uniform_probability least_triangular_probability "
        "greatest_triangular_probability greatest_simulation_difference greatest_uniform_envelope_db "
        "greatest_triangular_envelope_db",
        fewest=2,
    ),
}

RULES = Rules(
    {
        "exceedance": TableRules(swept_column="p_eq5"),
        "sidelobes": TableRules(swept_column="p_eq5"),
        "improvement": TableRules(swept_column="improvement"),
    },
    saved=_SAVED,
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
