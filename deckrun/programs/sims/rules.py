"""How the tables of the SIMS programs are compared and drawn."""

from deckrun.printouts.table_rules import Rules, TableRules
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
    },
    labels={
        "theta_f_deg": "Feed edge angle θf (degrees)",
        "least_theta_f_deg": "Least feed edge angle θf (degrees)",
        "slr_db": "Sidelobe ratio (dB)",
        "blockage": "Blockage diameter / D",
        "n": "Sidelobe number",
        "m": "Magnification M",
        "h": "Hansen's parameter H",
        "f_over_d": "f/D",
        "fe_over_d": "fe/D",
        "ds_over_d": "Subreflector diameter / D",
        "dsd0": "Ds/D that puts the feed at the vertex",
        "f1_over_f": "f1/f",
        "f2_over_f": "f2/f",
        "f1_plus_f2_over_f": "(f1 + f2)/f",
        "df_over_d": "Feed diameter / D",
        "cluster_over_d": "Cluster diameter / D",
        "min_blockage_df_over_d": "Largest feed diameter / D",
        "df_over_lambda": "Feed diameter (wavelengths)",
        "d_over_lambda": "Dish diameter (wavelengths)",
        "eta_beam": "Beam efficiency",
        "best_eta_beam": "Best beam efficiency",
        "eta_taper": "Taper and blockage efficiency",
        "eta_spill": "Spillover efficiency",
        "eta_cross_pol": "Polarization efficiency",
        "freq_ghz": "Frequency (GHz)",
        "back_integral": "∫ E² sin θ dθ from 90° to 180°",
        "alpha": "Envelope coefficient α",
        "u": "u = (D/λ) sin θ",
    },
)
