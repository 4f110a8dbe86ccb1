"""The steps of a comparison with a pattern file: choose its pattern, predict it, judge it, and say what was done."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from deckrun.compare.diff_outcome import Findings, TableDiff
from deckrun.compare.levels import angle_key
from deckrun.compare.matching import judge
from deckrun.compare.measured.checking import check_polarisations, check_statements, with_statements_used
from deckrun.compare.measured.from_cut import from_cut
from deckrun.compare.measured.from_file import from_file
from deckrun.compare.measured.from_model import from_model, is_reproducible
from deckrun.compare.measured.judging import LEVEL_TOLERANCE_DB, Relative
from deckrun.compare.measured.pattern_choice import is_wanted, one_pattern
from deckrun.compare.measured.prediction import COMPONENT, Prediction, polarisation_words
from deckrun.compare.selection import Selection
from deckrun.compare.sides import Side
from deckrun.core.errors import DeckrunError, InputError, Message, Place
from deckrun.patterns.formats.nsma import with_polarisation_named
from deckrun.patterns.samples import CARTESIAN, ORTHOGONAL_PAIRS, PHI, THETA, TOTAL, UNNAMED, Samples
from deckrun.patterns.tables.column_meanings import ANGLE
from deckrun.patterns.vocabulary import POLARISATIONS, words_in

_MOST_LINES_NAMED = 5


def with_one_pattern(side: Side, other: Side, selection: Selection) -> Side:
    """Narrow a pattern file to the pattern and the directions that are asked for."""
    if side.samples is None:
        return side
    if len(side.samples) > 1 and not side.samples.swept:
        raise DeckrunError(f"{side.name} has one direction only, so it holds no pattern: {side.samples.reading}")
    samples = one_pattern(side.samples, selection.where, other.only_frequency_hz, side.name)
    samples = with_statements_used(with_polarisation_named(samples), other)
    for name in selection.where.keys() & samples.directions.keys():
        samples = samples.take(is_wanted(samples.directions[name], selection.where[name]))
    return replace(side, samples=samples)


def compare_samples(one: Side, other: Side, selection: Selection, findings: Findings) -> TableDiff:
    """Compare two sides, of which one at least is a pattern file. Of two files, the second gives the directions."""
    _require_known_keys(one, other, selection)
    predicting, observing = (one, other) if other.samples is not None else (other, one)
    unreadable = sum(_account_for(side, findings) for side in (one, other))
    if predicting.samples is not None:
        predicting = replace(predicting, samples=_readable(predicting))
    observed = _of_component(_readable(observing), selection, observing.name)
    prediction = _predicted(predicting, observed, selection)
    main = next((name for name in observed.levels_db if name in prediction.levels_db), None)
    if main is None:
        held = polarisation_words(next(iter(observed.levels_db)))
        raise DeckrunError(f"no rows were compared: {predicting} lacks the polarisation that {observing} holds, {held}")
    is_paired = ~np.isnan(prediction.levels_db[main])
    # One level, taken relative to itself, would match anything. Two components can still differ in their ratio, and
    # the rows without a partner keep that from being a match.
    has_ratio = (
        is_paired.any() and not is_paired.all() and {THETA, PHI} <= {*observed.levels_db} & {*prediction.levels_db}
    )
    if not observed.take(is_paired).swept and not has_ratio:
        raise DeckrunError(
            f"no rows were compared: {observing.name} needs levels at two or more of the other side's angles"
        )
    has_phase_centre = not any(side.samples is not None and side.samples.is_table for side in (one, other))
    relative = Relative(observed.take(is_paired), prediction.take(is_paired), selection.floor_db, has_phase_centre)
    ours, theirs = relative.sheets()
    replace(selection, where={}).require_known([theirs])
    criteria = selection.criteria(relative.criteria(), theirs)
    findings.notes[:0] = [_scale_note(relative)]
    findings.notes += [*prediction.notes, *_phase_notes(relative, (one, other))]
    check_statements(one, other, prediction, findings)
    check_statements(other, one, prediction, findings)
    if COMPONENT not in selection.where:
        check_polarisations(relative, observing, predicting, findings)
    findings.warnings += prediction.warnings
    whole_cut = partial(relative.whole_cut, angle_key(theirs) or ANGLE) if prediction.elsewhere else None
    unpaired = prediction.unpaired, int((~is_paired).sum())
    if observing is other:
        return TableDiff(theirs.name, judge(ours, theirs, criteria), *unpaired, unreadable, (whole_cut, None))
    return TableDiff(
        theirs.name, judge(theirs, ours, criteria), unpaired[1], unpaired[0], unreadable, (None, whole_cut)
    )


def _predicted(side: Side, samples: Samples, selection: Selection) -> Prediction:
    """Return what `side` gives at the directions of `samples`."""
    component = _chosen_component(selection)
    if side.samples is not None:
        return from_file(side.samples, samples, component)
    if samples.directions.keys() == {ANGLE}:
        return from_cut(side, samples.directions[ANGLE], selection, component, samples.levels_db)
    if side.is_deck or (len(side.results) == 1 and is_reproducible(side.results[0])):
        return from_model(side, samples, component)
    if samples.follows_deck and THETA in samples.directions and samples.swept == [PHI]:
        on_cone = replace(selection, where={**selection.where, THETA: samples.directions[THETA][0]})
        return from_cut(side, samples.directions[PHI], on_cone, component, samples.levels_db)
    raise DeckrunError(
        f"{side} holds only its own directions; to compare a {samples.description}, give its deck instead"
    )


def _chosen_component(selection: Selection) -> str | None:
    given = str(selection.where.get(COMPONENT, "")).strip().lower()
    names = [TOTAL, *(name for pair in ORTHOGONAL_PAIRS for name in pair), *CARTESIAN]
    name = POLARISATIONS.get("".join(words_in(given)), given)
    if given and name not in names:
        raise DeckrunError(
            f"there is no component {given!r}; choose E-THETA, E-PHI or total, or {', '.join(names[3:])}"
        )
    return name or None


def _of_component(samples: Samples, selection: Selection, name: str) -> Samples:
    """Keep the one polarisation that is asked for. A level that names none is taken to be that one."""
    component = _chosen_component(selection)
    if component is None or (UNNAMED in samples.levels_db and component not in samples.levels_db):
        return samples if component is None else replace(samples, levels_db={UNNAMED: samples.levels_db[UNNAMED]})
    if component not in samples.levels_db:
        if len(samples.levels_db) > 1 or TOTAL not in samples.levels_db:
            raise DeckrunError(f"{name} does not hold the component {selection.where[COMPONENT]}")
        return replace(samples, levels_db={UNNAMED: samples.levels_db[TOTAL]})
    return replace(samples, levels_db={component: samples.levels_db[component]})


def _require_known_keys(one: Side, other: Side, selection: Selection) -> None:
    keys = [COMPONENT]
    for side in (one, other):
        keys += [*side.samples.directions, *side.samples.choices] if side.samples is not None else []
        keys += [key for sheet in side.sheets if angle_key(sheet) for key in sheet.keys if key != angle_key(sheet)]
    selection.require_keys(keys)


def _readable(side: Side) -> Samples:
    assert side.samples is not None
    is_readable = side.samples.is_readable
    if not len(is_readable):
        raise DeckrunError(f"no rows were compared: {side} has no row, or none that --where asks for")
    if is_readable.sum() < 2 and not is_readable.all():
        text = f"expected plain numbers, here and in nearly every row; read as: {side.samples.reading}"
        raise InputError(Message(text, Place(side.name, int(side.samples.lines[~is_readable][0]))))
    return side.samples.take(is_readable)


def _account_for(side: Side, findings: Findings) -> int:
    """Say how a file was read, and what of it was lost. Return the count of its rows that cannot be compared."""
    samples = side.samples
    if samples is None:
        return 0
    findings.notes.append(f"Read {side.name} as: {samples.reading}.")
    lines = np.unique(samples.lines[~samples.is_readable])
    if len(lines):
        more = f" and {len(lines) - _MOST_LINES_NAMED:,} more" if len(lines) > _MOST_LINES_NAMED else ""
        listed = ", ".join(map(str, lines[:_MOST_LINES_NAMED]))
        findings.notes.append(f"Unreadable in {side.name}: {'lines' if len(lines) > 1 else 'line'} {listed}{more}.")
    if samples.missing:
        findings.notes.append(f"{side.name} is cut short: it lacks at least {samples.missing:,} of its rows.")
    if samples.passed_over:
        findings.leave_out(f"Not compared in {side.name}: {', '.join(samples.passed_over[:_MOST_LINES_NAMED])}.")
    return int((~samples.is_readable).sum()) + samples.missing


def _phase_notes(relative: Relative, sides: tuple[Side, Side]) -> list[str]:
    """Say of each file that has phases how far they were compared, where a table keeps them from being judged."""
    if relative.has_phase_centre:
        return []
    rest = ", except for that between its two components" if relative.phased_pairs else ""
    return [
        f"The phases in {side.name} were not compared{rest}, since a table does not give its phase centre."
        for side in sides
        if side.samples is not None and side.samples.phases_deg
    ]


def _scale_note(relative: Relative) -> str:
    (ours_db, theirs_db), prediction, observed = relative.peaks_db, relative.prediction, relative.observed
    ours, theirs = ("dBi" if side.is_dbi else "dB" for side in (prediction, observed))
    note = f"Levels are relative to each side's peak: {ours_db:.2f} {ours} in {prediction.label}, "
    note += f"and {theirs_db:.2f} {theirs} in the {observed.description}."
    if prediction.is_dbi and observed.is_dbi and abs(ours_db - theirs_db) > LEVEL_TOLERANCE_DB:
        note += f" The peak gains differ by {abs(ours_db - theirs_db):.2f} dB, which the verdict leaves out."
    return f"{note} Levels under {relative.floor_db:g} dB count as that floor; --floor changes it."
