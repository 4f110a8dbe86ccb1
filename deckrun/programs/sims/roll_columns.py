"""The printed columns of each table that is listed as plain rows. The reader of listings uses them too."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple


class RollColumn(NamedTuple):
    """A table's column in Fw.d format. A key is given more decimals where it needs them."""

    name: str
    label: str
    width: int
    decimals: int
    is_key: bool = False


class RollLayout(NamedTuple):
    """How a table is printed. `answer` names the key columns that the typed answer holds."""

    table: str
    columns: tuple[RollColumn, ...]
    answer: tuple[str, ...] = ()

    def among(self, names: Container[str]) -> RollLayout:
        """Return the layout with only these columns. A result that an earlier release stored may lack some."""
        return self._replace(columns=tuple(column for column in self.columns if column.name in names))

    def heading(self) -> str:
        return "".join(column.label.rjust(column.width) for column in self.columns)


def _columns(*fields: tuple[str, str, int], keys: int = 0) -> tuple[RollColumn, ...]:
    return tuple(
        RollColumn(name, label, width=max(10, len(label) + 2), decimals=decimals, is_key=position < keys)
        for position, (name, label, decimals) in enumerate(fields)
    )


# The FORMAT statements of the appendix. These tables have no headings.
CASS_ROW = (
    RollColumn("ds_over_d", "", 8, 3, is_key=True),
    *(RollColumn(name, "", 8, 3) for name in ("f1_over_f", "f2_over_f", "f1_plus_f2_over_f")),
)
EDGE_ANGLE = RollColumn("theta_f_deg", "", 6, 0, is_key=True)
EDGE_DIAMETER = RollColumn("df_over_lambda", "", 8, 3)
NULL_SHIFT = RollColumn("null_shift_pct", "% NULL SHIFT", 8, 2)
BEAM_ROW = (RollColumn("taper_efficiency", "", 8, 3), RollColumn("beam_efficiency", "", 8, 3))
FEED_LINES = {
    "SPILL": RollLayout(
        "spillover",
        (
            RollColumn("theta_f_deg", "", 7, 1, is_key=True),
            RollColumn("fe_over_d", "", 8, 3),
            RollColumn("efficiency", "", 8, 3),
        ),
    ),
    "POL": RollLayout(
        "polarization",
        (EDGE_ANGLE, *(RollColumn(name, "", 7, 3) for name in ("fe_over_d", "efficiency", "efficiency_db"))),
    ),
}

# The calculations on paper, each table under a heading.
PAPER = {
    "HTABLE": (
        RollLayout(
            "parameters",
            _columns(
                ("slr_db", "SLR", 2),
                ("h", "H", 4),
                ("taper_efficiency", "TAPER EFF", 3),
                ("relative_beamwidth", "BEAMWIDTH", 4),
                ("beam_efficiency", "BEAM EFF", 3),
                keys=1,
            ),
        ),
        RollLayout("zeros_and_peaks", _columns(("number", "NUMBER", 0), ("x", "X", 4), ("kind", "TYPE", 0), keys=1)),
    ),
    "BLOCKAGE": (
        RollLayout(
            "blockage",
            _columns(
                ("slr_db", "SLR", 2),
                ("blockage", "BLOCKAGE", 3),
                ("null_u", "NULL U", 4),
                ("null_shift_pct", "% NULL SHIFT", 2),
                ("taper_efficiency", "TAPER EFF", 3),
                ("beam_efficiency", "BEAM EFF", 3),
                keys=2,
            ),
        ),
    ),
    "TAPER": (
        RollLayout(
            "edge_taper",
            _columns(
                ("pedestal_edge_db", "PEDESTAL", 1), ("taylor_edge_db", "TAYLOR", 1), ("own_edge_db", "MOD J1", 1)
            ),
            ("slr_db", "nbar"),
        ),
    ),
    "BACK": (RollLayout("back_lobes", _columns(("power_pct", "% IN BACK LOBES", 2)), ("gain_db", "back_integral")),),
    "ALPHA": (RollLayout("coefficient", _columns(("alpha", "ALPHA", 5), ("error_pct", "% ERROR", 2)), ("n",)),),
    "CHANNEL": (RollLayout("channels", _columns(("d_over_lambda", "DISH D/WV", 1)), ("freq_ghz",)),),
    "FEED": (
        RollLayout(
            "feed_size",
            _columns(
                ("df_over_lambda", "DF/WV", 3),
                ("df_over_d", "DF/D", 5),
                ("cluster_over_d", "CLUSTER/D", 5),
                ("fe_over_d", "FE/D", 3),
            ),
            ("theta_f_deg",),
        ),
    ),
    "BUDGET": (
        RollLayout(
            "budget",
            (
                RollColumn("fe_over_d", "FE/D", 7, 3),
                RollColumn("theta_f_deg", "THF", 6, 1),
                RollColumn("f1_plus_f2_over_f", "(F1+F2)/F", 11, 3),
                RollColumn("min_blockage_df_over_d", "DF/D", 8, 4),
                RollColumn("df_over_lambda", "DF/WV", 8, 3),
                RollColumn("eta_taper", "TAPER", 7, 3),
                RollColumn("eta_spill", "SPILL", 7, 3),
                RollColumn("eta_cross_pol", "X-POL", 7, 3),
                RollColumn("eta_beam", "BEAM", 7, 3),
            ),
            ("f_over_d", "m", "ds_over_d"),
        ),
    ),
    "MAXANGLE": (
        RollLayout(
            "max_angle",
            _columns(
                ("edge_taper_db", "EDGE TAPER", 1),
                ("blockage", "BLOCKAGE", 3),
                ("theta_f_deg", "MAX THF", 1),
                ("best_eta_beam", "BEST BEAM EFF", 3),
                ("least_theta_f_deg", "MIN THF", 1),
                keys=2,
            ),
        ),
    ),
    "OFFSET": (
        RollLayout(
            "first_lobes",
            _columns(
                ("side", "SIDE", 0),
                ("minimum_u", "MINIMUM AT U", 3),
                ("broadening_pct", "% BROADER", 1),
                ("sidelobe_db", "SIDELOBE DB", 1),
                keys=1,
            ),
        ),
        RollLayout(
            "pattern", _columns(("u", "U", 2), ("offset_db", "OFFSET DB", 2), ("cosine_db", "COSINE DB", 2), keys=1)
        ),
    ),
}

# Release 1.0 printed no least angle, and its listings are still read.
MAX_ANGLE_ALONE = RollLayout("max_angle", PAPER["MAXANGLE"][0].columns[:-1])
