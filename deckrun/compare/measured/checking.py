"""Using what a pattern file states, or checking it against the other side. What is neither is left over."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from deckrun import api
from deckrun.compare.diff_outcome import Findings
from deckrun.compare.measured.judging import LEVEL_TOLERANCE_DB, Relative
from deckrun.compare.measured.pattern_choice import SAME_FREQUENCY, frequency_text, matching_frequencies
from deckrun.compare.measured.prediction import Prediction, polarisation_words
from deckrun.compare.sides import Side
from deckrun.patterns.frames import polar_vectors
from deckrun.patterns.samples import (
    BAND,
    BARE_NUMBER,
    CO_POL,
    CROSS_POL,
    FREQUENCY,
    LHCP,
    ORTHOGONAL_PAIRS,
    PHI,
    PLANE,
    POLARISATION,
    RHCP,
    THETA,
    TOTAL,
    UNNAMED,
    Samples,
    Statement,
)
from deckrun.patterns.statements import statements_in
from deckrun.patterns.tables.column_meanings import ANGLE
from deckrun.patterns.tables.grids import PARTNERS
from deckrun.patterns.vocabulary import AZIMUTH, ELEVATION, ZENITH
from deckrun.printouts.table_rules import Cuts

_SAME_ANGLE_DEG = 0.05
_SAME_AXIS = np.cos(np.radians(5))
"""A cut keeps its name, such as roll, while its axis lies within 5° of that one (chosen)."""
_MOST_NAMED = 5
_UNCHECKED = "a file states what the other side does not bear out"


def with_statements_used(samples: Samples, other: Side) -> Samples:
    """Give one pattern the polarisation and the cut that its file states, where its rows do not say them."""
    statements = (*samples.statements, *_of_labels(samples))
    levels_db, directions = dict(samples.levels_db), samples.directions
    main = next(iter(levels_db))
    if main in (UNNAMED, CO_POL):
        named = {str(item.values[0]) for item in statements if item.subject == POLARISATION}
        name = named.pop() if len(named) == 1 and not named & {CO_POL, *levels_db} else UNNAMED
        levels_db = {name: levels_db.pop(main), **levels_db}
    cut = next((item for item in statements if item.subject in (THETA, PHI)), None)
    is_of_revolution = any(isinstance(s.rules.pattern, Cuts) and not s.rules.pattern.cone for s in other.sheets)
    if cut and directions.keys() == {ANGLE} and other.is_deck and not is_of_revolution:
        both = {cut.subject: np.full(len(samples), cut.values[0]), PARTNERS[cut.subject]: directions[ANGLE]}
        directions = {name: both[name] for name in (THETA, PHI)}
        samples = replace(samples, reading=f'{samples.reading}; the cut is as line {cut.line} states: "{cut.words}"')
    return replace(samples, levels_db=levels_db, directions=directions, statements=statements)


def _of_labels(samples: Samples) -> Iterator[Statement]:
    """Yield what the labels of a table's chosen pattern state. Whoever chose it has vouched for the rest of them."""
    for key, labels in samples.choices.items():
        if samples.is_table and key != FREQUENCY and len(labels):
            found = statements_in(f"{key}: {labels[0]}", int(samples.lines[0]))
            yield from (statement for statement in found if statement.subject)


def check_statements(side: Side, other: Side, prediction: Prediction, findings: Findings) -> None:
    """Leave over each statement of a file that the other side does not bear out."""
    if side.samples is None or not side.samples.statements:
        return
    facts = _Facts(side, other, prediction)
    faults = {(item.line, item.words): fault for item in side.samples.statements if (fault := facts.against(item))}
    for (line, words), fault in list(faults.items())[:_MOST_NAMED]:
        findings.leave_out(f'Left over in {side.name}, line {line}: "{words}" {fault}.', _UNCHECKED)
    if len(faults) > _MOST_NAMED:
        findings.notes.append(f"{len(faults) - _MOST_NAMED:,} more such statements are left over in {side.name}.")


class _Facts:
    """What is known of the pattern that was compared."""

    def __init__(self, side: Side, other: Side, prediction: Prediction) -> None:
        assert side.samples is not None
        self._samples, self._other, self._prediction = side.samples, other, prediction
        self._own_hz = side.only_frequency_hz
        self._frequencies_hz = other.only_frequency_hz or self._own_hz
        self._twins = {item[:2] for item in other.samples.statements} if other.samples is not None else set()

    def against(self, statement: Statement) -> str:
        """Return why a statement is left over, or nothing if it is borne out."""
        subject, values = statement.subject, statement.values
        if subject == POLARISATION:
            held = self._samples.levels_db
            is_held = values[0] in held or (values[0] == CO_POL and next(iter(held)) != CROSS_POL)
            return "" if is_held else "names another polarisation than the one compared"
        if subject == PLANE:
            return "" if self._is_plane(str(values[0])) else "names another cut than the one compared"
        numbers = [float(value) for value in values]
        if subject in (FREQUENCY, BAND):
            return self._against_frequency(statement, numbers)
        if subject == BARE_NUMBER:
            is_frequency = len(matching_frequencies(np.array(numbers), np.array(self._frequencies_hz), is_in_hz=False))
            # No cone has a theta of 0, so 0 can only be a principal cut, or no angle at all.
            is_known = is_frequency or not numbers[0] or self._is_fixed(THETA, numbers[0])
            if not is_known and statement[:2] not in self._twins:
                return "has a number that is neither the frequency nor the cut"
            return ""
        if subject:
            is_known = self._is_fixed(subject, numbers[0]) or statement[:2] in self._twins
            return "" if is_known else "names a cut that is not known to be the one compared"
        is_twin = self._other.samples is not None and any(
            item.words == statement.words for item in self._other.samples.statements
        )
        return "" if is_twin else "is not understood, and could name another frequency, cut or polarisation"

    def _against_frequency(self, statement: Statement, stated_hz: Sequence[float]) -> str:
        """A side that has no frequency, such as a deck in wavelengths, contradicts none."""
        if statement.subject == BAND:
            low, high = stated_hz[0] * (1 - SAME_FREQUENCY), stated_hz[1] * (1 + SAME_FREQUENCY)
            fits = all(low <= frequency_hz <= high for frequency_hz in self._frequencies_hz)
        else:
            # The file's own frequency has been set against the other side's among the headings.
            known_hz = np.array([*self._frequencies_hz, *self._own_hz])
            others_hz = [float(v) for subject, values in self._twins if subject == FREQUENCY for v in values]
            known_hz = known_hz if len(known_hz) else np.array(others_hz)
            fits = not len(known_hz) or bool(len(matching_frequencies(np.array(stated_hz), known_hz, is_in_hz=True)))
        compared = f" than {frequency_text(self._frequencies_hz[0])}" if self._frequencies_hz else ""
        return "" if fits else f"names another frequency{compared}"

    def _is_fixed(self, name: str, angle_deg: float) -> bool:
        """Say whether the cut holds an angle at a value. A turntable's elevation is taken from its own axis."""
        if not self._samples.is_table and name in self._samples.directions:
            # A tool's file may give each of its cuts a title.
            return bool((np.abs(self._samples.directions[name] - angle_deg) < _SAME_ANGLE_DEG).any())
        if self._prediction.is_of_revolution:
            return name in (PHI, AZIMUTH)
        fixed_deg = {} if self._prediction.cone_deg is None else {THETA: self._prediction.cone_deg}
        for samples in (self._other.samples, self._samples):
            if samples is not None and len(samples):
                still = samples.directions.keys() - samples.swept - {"plane"}
                fixed_deg |= {key: samples.directions[key][0] for key in still}
        if THETA in fixed_deg:
            fixed_deg |= {ZENITH: fixed_deg[THETA], ELEVATION: 90 - fixed_deg[THETA]}
        return name in fixed_deg and abs((fixed_deg[name] - angle_deg + 180) % 360 - 180) < _SAME_ANGLE_DEG

    def _is_plane(self, name: str) -> bool:
        """Say whether a deck's own cut may bear a name. Any cut is an azimuth cut to the turntable that takes it."""
        if name == AZIMUTH:
            return True
        if self._other.samples is not None:
            named = {values[0] for subject, values in self._twins if subject == PLANE}
            return not named or name in named
        if not self._samples.is_table or len(self._samples.swept) > 1:
            # The rows give their own directions, and a title may name any plane among them.
            return True
        if self._prediction.is_of_revolution or not {ANGLE, PHI} & set(self._samples.swept):
            return name in (ELEVATION, "xz", "yz")
        result = self._other.results[0] if self._other.results else None
        far_field = api.far_field(result.deck, result.model) if result else None
        if far_field is None:
            return True
        axis, (_, front, up) = polar_vectors(*np.array(far_field.axis_deg)[:, None])[0], far_field.frame
        along = {"roll": abs(axis @ front), "pitch": abs(axis @ np.cross(front, up)), "yaw": abs(axis @ up)}
        along |= dict(zip(("yz", "xz", "xy"), np.abs(axis), strict=True))
        return bool(along.get(name, np.hypot(along["roll"], along["pitch"])) > _SAME_AXIS)


def check_polarisations(relative: Relative, observing: Side, predicting: Side, findings: Findings) -> None:
    """Leave over each polarisation that a file holds and that was not compared.

    A pair of components is compared in its total, where that or one of the pair is all that the other side can tell.
    """
    compared, observed = set(relative.shared), relative.observed
    files = [(observing.name, observed)]
    files += [(predicting.name, predicting.samples)] if predicting.samples is not None else []
    pairs = [{name for pair in ORTHOGONAL_PAIRS if s.levels_db.keys() >= set(pair) for name in pair} for _, s in files]
    have_other_pairs = len(files) == 2 and all(pairs) and not pairs[0] & pairs[1] & compared
    for (name, samples), paired in zip(files, pairs, strict=True):
        # The main level of the second file stands in for one that has no name.
        is_stand_in = samples is not observed and UNNAMED in {*samples.levels_db, *observed.levels_db}
        used = compared | {*paired, TOTAL} if paired and not have_other_pairs else compared
        if lost := [level for level in list(samples.levels_db)[is_stand_in:] if level not in used]:
            findings.leave_out(f"Not compared in {name}: {', '.join(map(polarisation_words, lost))}.")
    hands = [relative.prediction.levels_db.get(hand) for hand in (RHCP, LHCP)]
    if relative.main in (RHCP, LHCP) and predicting.samples is None and hands[0] is not None and hands[1] is not None:
        is_lit = np.maximum(hands[0], hands[1]) > relative.peaks_db[0] + relative.floor_db
        if np.abs(hands[0] - hands[1])[is_lit].max() < LEVEL_TOLERANCE_DB:
            note = f"{observing.name} holds {relative.main.upper()} alone, and {predicting.name} is linearly polarised."
            findings.leave_out(note, _UNCHECKED)
    if not relative.has_phase_centre and relative.has_other_ellipse:
        note = f"The phase between the two components in {observing.name} gives another polarisation."
        findings.leave_out(note, _UNCHECKED)
