"""The page of one comparison."""

from __future__ import annotations

from deckrun.compare.diff_outcome import Comparison
from deckrun.compare.plots.overlay import diff_figure
from deckrun.compare.quantities import tolerance_with_unit
from deckrun.compare.reports.study_parts import FileRow, Study, account_of, one_line, study_text
from deckrun.compare.reports.templates import chief_faults, embedded, render
from deckrun.printouts.tolerance import HALF_A_DIGIT


def diff_page(outcome: Comparison, cost: Comparison | None = None, worst: int = 10) -> str:
    """Return the page. `cost` is the comparison of the deck's two models, if that was made as well."""
    sides = outcome.first, outcome.second
    accounts = [
        account_of(comparison, "The comparison", worst)._replace(picture=embedded(diff_figure(comparison)))
        for comparison in filter(None, (outcome, cost))
    ]
    program = outcome.first.program or outcome.second.program
    title = next((title for side in sides for title in side.heading.titles), "")
    deck = next((side for side in sides if side.is_deck), next((side for side in sides if side.results), sides[0]))
    files = [FileRow(side.name, side.description, side.checksum) for side in sides]
    warnings = [one_line(warning) for warning in outcome.warnings]
    models = {model for side in sides for model in side.heading.models}
    return render(
        "diff.html",
        study=Study(title, program, files, study_text(deck), warnings, accounts),
        outcome=outcome,
        models=models,
        tolerances=_tolerances(outcome),
        faults=chief_faults([program]) if "legacy" in models else {},
        is_against_pattern=any(side.samples is not None for side in sides),
        rows_not_covered=sum(table.only_first + table.only_second for table in outcome.tables),
    )


def _tolerances(outcome: Comparison) -> dict[str, dict[str, None]]:
    """Return the columns that share each tolerance."""
    grouped: dict[str, dict[str, None]] = {}
    for verdicts in (table.verdicts for table in outcome.tables):
        is_printed = verdicts.first.lines.any() or verdicts.second.lines.any()
        for position, name in enumerate(verdicts.columns):
            tolerance = verdicts.criteria.tolerance(name)
            is_of_computed = tolerance == HALF_A_DIGIT and not is_printed
            if verdicts.compared[:, position].any():
                words = "a millionth of the value" if is_of_computed else tolerance_with_unit(tolerance, name)
                grouped.setdefault(words, {})[name] = None
    return grouped
