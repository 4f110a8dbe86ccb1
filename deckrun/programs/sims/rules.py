"""How the tables of the SIMS programs are compared and drawn."""

from deckrun.printouts.table_rules import Rules, SavedTable, TableRules
from deckrun.printouts.tolerance import Criteria, Tolerance

_TEN_DIGITS = Tolerance(absolute=5e-10, relative=5e-10)
"""/CASS/ prints these unformatted, to ten digits, of which the last is the machine's rounding."""
_RESIDUAL = Tolerance(absolute=7.3e-12)
"""/INTER/ prints residuals that are multiples of 2⁻³⁶, the step of the original's arithmetic. This is half a step."""

_SAVED = {
    "back_lobes": SavedTable("gain_db back_integral", "power_pct total_integral"),
    "envelope_power": SavedTable("n", "integral"),
    "lobe_power": SavedTable("x1 x2", "integral"),
    "blockage": SavedTable("slr_db blockage", "null_u null_shift_pct taper_efficiency beam_efficiency"),
    "budget": SavedTable(
        "f_over_d m ds_over_d",
        "eta_beam eta_taper eta_spill eta_cross_pol df_over_lambda fe_over_d theta_f_deg f1_plus_f2_over_f "
        "min_blockage_df_over_d",
    ),
    "geometry": SavedTable("m f_over_d ds_over_d", "f1_over_f f2_over_f f1_plus_f2_over_f"),
    "dishes": SavedTable("m f_over_d", "fe_over_d dsd0"),
    "channels": SavedTable("freq_ghz", "d_over_lambda"),
    "edge_taper": SavedTable("slr_db nbar", "own_edge_db pedestal_edge_db taylor_edge_db"),
    "diameters": SavedTable("theta_f_deg edge_taper_db", "df_over_lambda flag residual"),
    "coefficient": SavedTable("n", "alpha error_pct"),
    "feed_size": SavedTable("theta_f_deg", "df_over_lambda df_over_d cluster_over_d fe_over_d"),
    "parameters": SavedTable("slr_db", "h taper_efficiency relative_beamwidth beam_efficiency"),
    "zeros_and_peaks": SavedTable("number", "x kind"),
    "intersection": SavedTable("start_value", "root u level_db residual flag"),
    "beam": SavedTable(
        "h d_over_lambda blockage", "null_u null_shift_pct taper_efficiency beam_efficiency null_x residual flag"
    ),
    "max_angle": SavedTable("edge_taper_db blockage", "theta_f_deg best_eta_beam least_theta_f_deg"),
    "budget_curves": SavedTable(
        "edge_taper_db blockage theta_f_deg", "eta_beam eta_taper eta_spill eta_cross_pol df_over_lambda"
    ),
    "pattern": SavedTable("u", "offset_db cosine_db"),
    "first_lobes": SavedTable("side", "minimum_u broadening_pct sidelobe_db"),
    "polarization": SavedTable("edge_taper_db theta_f_deg", "efficiency efficiency_db df_over_lambda fe_over_d"),
    "spillover": SavedTable("edge_taper_db theta_f_deg", "efficiency df_over_lambda fe_over_d"),
    "figures": SavedTable(
        "",
        "power_pct total_integral integral null_u null_shift_pct taper_efficiency beam_efficiency eta_beam "
        "eta_taper eta_spill eta_cross_pol df_over_lambda fe_over_d theta_f_deg f1_plus_f2_over_f "
        "min_blockage_df_over_d f1_over_f f2_over_f d_over_lambda own_edge_db pedestal_edge_db taylor_edge_db "
        "alpha error_pct df_over_d cluster_over_d relative_beamwidth root u null_x best_eta_beam "
        "least_theta_f_deg minimum_u broadening_pct sidelobe_db efficiency efficiency_db",
        fewest=2,
    ),
    # The summary of a sweep of a program that has a single scalar result.
    "sweep": SavedTable("", "integral d_over_lambda df_over_lambda"),
}

RULES = Rules(
    {
        "dishes": TableRules(Criteria({"dsd0": _TEN_DIGITS, "fe_over_d": _TEN_DIGITS})),
        "intersection": TableRules(Criteria({"residual": _RESIDUAL})),
        "pattern": TableRules(is_swept=True),
    },
    saved=_SAVED,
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
