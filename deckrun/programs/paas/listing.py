"""The printout of a PAAS job. TBLS follows the appendices; the report shows no other module's layout."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import cast

import numpy as np

from deckrun.core.caveats import Caveat
from deckrun.core.errors import printable
from deckrun.core.result import Result, Table
from deckrun.printouts.job_heading import note_lines
from deckrun.programs.paas.assumptions import assumptions
from deckrun.programs.paas.deck import MODIFIERS, ArrayDeck
from deckrun.programs.paas.extensions import Monte
from deckrun.programs.paas.grids import LevelGrid, grid_of
from deckrun.programs.paas.letters import SYMBOLS, letters_of
from deckrun.programs.paas.modules import BLOCK, DESIGNED, Fft2dx, Pdfestr, Plary, Rnderr, Rti4, TaperKind, Tbls
from deckrun.programs.paas.reader import punch_module

CORRECTED_LINE = "CORRECTED MODEL"
_BEAM_LINES = {
    "peak": ("PEAK", ".3f", ""),
    "peak_db": ("PEAK LEVEL", ".2f", "DB"),
    "peak_p": ("PEAK AT P", ".0f", "BINS"),
    "peak_q": ("PEAK AT Q", ".0f", "BINS"),
    "peak_sidelobe_db": ("PEAK SIDELOBE", ".2f", "DB"),
    "beamwidth_j_bins": ("BEAMWIDTH IN P", ".3f", "BINS"),
    "beamwidth_k_bins": ("BEAMWIDTH IN Q", ".3f", "BINS"),
    "beamwidth_j_deg": ("BEAMWIDTH ALONG J", ".3f", "DEG"),
    "beamwidth_k_deg": ("BEAMWIDTH ALONG K", ".3f", "DEG"),
    "beam_theta_deg": ("BEAM THETA", ".3f", "DEG"),
    "beam_phi_deg": ("BEAM PHI", ".3f", "DEG"),
    "directivity_dbi": ("DIRECTIVITY", ".2f", "DBI"),
    "grating_lobe_db": ("HIGHEST GRATING LOBE", ".2f", "DB"),
    "taper_efficiency": ("TAPER EFFICIENCY", ".4f", ""),
    "active_elements": ("ACTIVE ELEMENTS", ".0f", ""),
}
_MONTE_LINES = {
    "trials": ("TRIALS", ".0f", ""),
    "median_peak_sidelobe_db": ("MEDIAN PEAK SIDELOBE", ".2f", "DB"),
    "mean_gain_loss_db": ("MEAN GAIN LOSS", ".4f", "DB"),
    "rms_pointing_error_deg": ("RMS POINTING ERROR", ".5f", "DEG"),
    "sidelobe_floor_db": ("SIDELOBE FLOOR", ".2f", "DB"),
    "mangulis_floor_db": ("FLOOR BY MANGULIS", ".2f", "DB"),
}
FIGURE_LINES = _BEAM_LINES | _MONTE_LINES
"""The label, format and unit of each scalar result's line."""
_COLUMNS = {
    "grating_lobes": {
        "order_j": ("ORDER J", ".0f"),
        "order_k": ("ORDER K", ".0f"),
        "theta": ("THETA", ".2f"),
        "phi": ("PHI", ".2f"),
        "level_db": ("DB", ".2f"),
    },
    "density": {
        "ring": ("RING", ".0f"),
        "inner_radius": ("FROM", ".2f"),
        "outer_radius": ("TO", ".2f"),
        "places": ("PLACES", ".0f"),
        "active": ("ACTIVE", ".0f"),
        "share": ("SHARE", ".4f"),
        "probability": ("DESIGN", ".4f"),
    },
    "exceedance": {
        "level_db": ("DB", ".0f"),
        "trials_share": ("TRIALS", ".5f"),
        "trials_share_low": ("LOW", ".5f"),
        "trials_share_high": ("HIGH", ".5f"),
        "mangulis_highest_lobe": ("TOP LOBE", ".5f"),
        "directions_share": ("TRIALS", ".5f"),
        "mangulis_directions_share": ("MANGULIS", ".5f"),
    },
}
"""The heading and format of each printed column, by table. They go by name, since a stored result may lack some."""

_TABLE_COLUMNS = 5
_STRIP_COLUMNS = 128


def listing(result: Result) -> Iterator[str]:
    """Yield the title, then each module's cards followed by what it prints."""
    deck = cast("ArrayDeck", result.deck)
    if result.model == "corrected":
        notes = note_lines(Caveat.of(result, assumptions))
        yield f"{CORRECTED_LINE}\n{notes}\n"
    if deck.title:
        yield f"{printable(deck.title)}\n\n"
    last_change = max(at for at, module in enumerate(deck.modules) if isinstance(module, (Plary, Tbls, *MODIFIERS)))
    gap = ""
    for index, module in enumerate(deck.modules):
        yield gap + punch_module(module)
        lines: Iterable[str] = ()
        if isinstance(module, Tbls):
            lines = _weighting_tables(result, module)
        elif isinstance(module, Fft2dx):
            lines = _far_field(result, deck, module)
        elif isinstance(module, Rti4):
            lines = _letter_plot(grid_of(result[deck.table_shown_at(index)]), module)
        elif isinstance(module, Pdfestr):
            lines = _density(result["density"])
        elif isinstance(module, Monte):
            lines = _statistics(result, module)
        elif index == last_change and not deck.first(Fft2dx):
            lines = [*_seeds(deck), *_figure_lines(result, _BEAM_LINES)]
        gap = ""
        for line in lines:
            yield ("" if gap else "\n") + line.rstrip() + "\n"
            gap = "\n"


def _number(value: float | None, form: str) -> str:
    return "NONE" if value is None or math.isnan(value) else f"{value:z{form}}"


def _figure_lines(result: Result, names: Iterable[str]) -> Iterator[str]:
    for name in names:
        if name in result.figures:
            label, form, unit = FIGURE_LINES[name]
            value = result.figures[name]
            yield f"{label:28}{_number(value, form):>12} {'' if value is None else unit}"


def _seeds(deck: ArrayDeck) -> Iterator[str]:
    for module in deck.modules:
        if isinstance(module, Rnderr) or (isinstance(module, Plary) and module.thinning is not None):
            yield f"SEEDS OF {module.keyword}: MAD1 {module.seed}, JRND {module.second_seed}"


def _far_field(result: Result, deck: ArrayDeck, module: Fft2dx) -> Iterator[str]:
    (p, q), loader = deck.window.bins, deck.loader
    spacing_j, spacing_k = deck.spacings
    field = f"{BLOCK * loader.blocks_j} X {BLOCK * loader.blocks_k}"
    yield f"FIELD OF {field} IN A TRANSFORM OF {module.points} X {module.points}"
    yield f"WINDOW OF BINS P {p[0]} TO {p[-1]} AND Q {q[0]} TO {q[-1]}"
    yield f"ANGLES FOR A SPACING OF {spacing_j:g} X {spacing_k:g} WAVELENGTHS"
    if deck.scan_steps_deg:
        yield f"PHASE STEPS OF {loader.step_j_deg:z.4f} ALONG J AND {loader.step_k_deg:z.4f} ALONG K, IN DEGREES"
    if deck.is_searched_whole(result.model):
        yield "BEAM AND PEAK SIDELOBE ARE THOSE OF THE WHOLE VISIBLE REGION"
    yield from _seeds(deck)
    yield ""
    yield from _figure_lines(result, _BEAM_LINES)
    if "grating_lobes" in result:
        yield from ("", "GRATING LOBES")
        yield from _columns(result["grating_lobes"])


def _columns(table: Table) -> Iterator[str]:
    printed = {name: layout for name, layout in _COLUMNS[table.name].items() if name in table}
    headings, forms = zip(*printed.values(), strict=True)
    yield "".join(f"{heading:>11}" for heading in headings)
    for row in zip(*(table[name].tolist() for name in printed), strict=True):
        yield "".join(f" {_number(value, form):>10}" for value, form in zip(row, forms, strict=True))


def _weighting_tables(result: Result, module: Tbls) -> Iterator[str]:
    yield f"{TaperKind(module.weighting).name} WEIGHTING FUNCTION"
    table = result["weights"]
    names = [name for name in ("weight", "probability") if name in table.columns]
    blocks = {name: table[name].reshape(-1, module.intervals + 1) for name in names}
    if module.weighting not in DESIGNED:
        yield from ("", "SAMPLE" + "".join(f"{name.upper():>13}" for name in names))
        yield from _sample_rows(np.concatenate(list(blocks.values())).T.tolist())
        return
    designs = result["designs"]
    for level, a in zip(result["levels"]["db"], result["levels"]["a"], strict=True):
        yield from ("", f"DB={level:.12g}", "", f"A={a:11.8f}")
        cases = np.flatnonzero(designs["db"] == level)
        for start in range(0, len(cases), _TABLE_COLUMNS):
            group = cases[start : start + _TABLE_COLUMNS]
            yield from ("", "NBAR= " + "".join(f"{nbar:13d}" for nbar in designs["nbar"][group]))
            yield "SIGMA=" + _cells(designs["sigma"][group].tolist())
            yield from _sample_rows(blocks["weight"][group].T.tolist())
            if "probability" in blocks:
                # The P keeps these rows from being read back as weights.
                yield from ("", "PROBABILITY THAT AN ELEMENT IS ACTIVE")
                yield from ("P" + row[1:] for row in _sample_rows(blocks["probability"][group].T.tolist()))


def _sample_rows(rows: Sequence[Sequence[float]]) -> Iterator[str]:
    return (f"{sample:6d}{_cells(row)}" for sample, row in enumerate(rows))


def _cells(values: Sequence[float]) -> str:
    return "".join(f" {value:12.8f}" if value else "   0.        " for value in values)


def _density(table: Table) -> Iterator[str]:
    yield "ACTIVE ELEMENTS IN EACH RING, WITH THE DESIGN'S PROBABILITY"
    heading, *rows = _columns(table)
    yield heading
    for row, share in zip(rows, np.nan_to_num(table["share"]), strict=True):
        yield f"{row}  {'*' * round(40 * share)}"


def _letter_plot(grid: LevelGrid, module: Rti4) -> Iterator[str]:
    """Print the matrix from its first row, so that K and Q increase down the page."""
    indices, reference_db = letters_of(grid.magnitude, module)
    symbols = np.frombuffer(SYMBOLS.encode(), np.uint8)[indices]
    yield f"A IS FROM {reference_db:z.2f} DB DOWN; B TO Z AND 0 TO 9 EACH {module.step_db:g} DB LOWER; * IS HIGHER"
    across, down = (name.upper() for name in grid.names)
    for start in range(0, len(grid.columns), _STRIP_COLUMNS):
        strip = slice(start, start + _STRIP_COLUMNS)
        labels = "".join(f"{column:<8d}" for column in grid.columns[strip][::8])
        yield from ("", f"{across + '=':>7}{labels}", f"{down:>6} " + "+......." * (len(labels) // 8))
        yield from (
            f"{row:6d} {line.tobytes().decode()}" for row, line in zip(grid.rows, symbols[:, strip], strict=True)
        )


def _statistics(result: Result, module: Monte) -> Iterator[str]:
    yield from _figure_lines(result, _MONTE_LINES)
    yield from ("", f"{'':30}{'ESTIMATE':>11}{f'{module.confidence_percent:g}% CONFIDENCE':>22}")
    previous = ""
    columns = (result["statistics"][name] for name in ("quantity", "statistic", "value", "low", "high"))
    for quantity, statistic, *values in zip(*columns, strict=True):
        label = "" if quantity == previous else quantity.upper().replace("_", " ")
        form = ".2f" if quantity == "peak_sidelobe_db" else ".4f" if quantity == "gain_loss_db" else ".5f"
        yield f"{label:22}{statistic.upper():>8}" + "".join(f" {_number(value, form):>10}" for value in values)
        previous = quantity
    yield from (
        "",
        "CHANCE OF EXCEEDING A LEVEL",
        f"{'':11}{'BY THE PEAK SIDELOBE':^33}{'MANGULIS,':>11}{'IN ONE DIRECTION':>22}",
    )
    yield from _columns(result["exceedance"])
