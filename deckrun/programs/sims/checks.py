"""What the declared ranges cannot say about a SIMS job."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

from deckrun.core.schema import Finding
from deckrun.programs.sims.deck import Back, Bes, Blockage, Budget, Cass, J1Beam, MaxAngle, Offset, Pol, SimsDeck, Spill
from deckrun.programs.sims.declare import MAX_ANSWERS, SimsJob

MAX_ROWS = 10_000
MAX_OFFSET_ROWS = 100_001
MAX_BUDGET_CURVES = 200
MAX_SAMPLES = 20_000_000
_SAMPLES_PER_LOBE = 32


def check(deck: SimsDeck) -> Iterator[Finding]:
    """Yield what stops the job from running, and what its author should know."""
    job = deck.job
    if too_much := list(_sizes(job)):
        yield from too_much
        return
    match job:
        case Cass():
            yield from _cass(job)
        case Bes():
            yield from _bes(job)
        case Spill() | Pol():
            yield from _diameters(job)
        case Budget():
            yield from _budget(job)
        case Back():
            yield from _back(job)
    yield from check_opening(job)


def check_opening(job: SimsJob) -> Iterator[Finding]:
    """Yield what is wrong with the answer to a job's first prompt."""
    if isinstance(job, J1Beam) and job.start <= job.h:
        yield Finding("job.start", f"the search for the null must start above H = {job.h:g}; try {job.h + 0.6:.2g}")


def _sizes(job: SimsJob) -> Iterator[Finding]:
    lists = {p: getattr(job, p.name) for p in job.parameters() if p.repeated}
    asked = job.prompt.fields[0] if job.prompt else ""
    for declared, values in lists.items():
        path = f"job.{declared.name}"
        if values is None:
            continue
        if not values and job.prompt and declared.name == asked:
            yield Finding(path, f"/{job.keyword}/ needs at least one answer to its prompt {job.prompt.text}")
        elif not values:
            yield Finding(path, f"expected at least one {declared.spec.about}")
        elif len(values) > MAX_ANSWERS:
            yield Finding(path, f"a job may have at most {MAX_ANSWERS:,} answers, or values in a list")
    rows = math.prod(len(values) for p, values in lists.items() if values and p.name != "diameters_wavelengths")
    samples = rows * 2 * 2 ** getattr(job, "romberg_order", 0)
    limit = MAX_ROWS
    if isinstance(job, Offset):
        rows, limit = 2 * job.steps + 1, MAX_OFFSET_ROWS
    elif isinstance(job, MaxAngle):
        limit = MAX_BUDGET_CURVES
    elif isinstance(job, Blockage):
        samples = rows * int(_SAMPLES_PER_LOBE * job.diameter_wavelengths)
    elif isinstance(job, J1Beam):
        samples += int(_SAMPLES_PER_LOBE * sum(aperture.diameter_wavelengths for aperture in job.apertures))
    if rows > limit:
        yield Finding("job", f"this job has {rows:,} cases; the limit is {limit:,}")
    elif samples > MAX_SAMPLES:
        text = f"this job's integrals need {samples:,} points; the limit is {MAX_SAMPLES:,}"
        yield Finding("job", f"{text}. Lower the Romberg order or the diameter, or split the job")


def _no_cassegrain(focal_ratio: float, magnification: float) -> str:
    """Return why a geometry is no Cassegrain, or nothing if it is one."""
    if 16 * magnification * focal_ratio**2 <= 1:
        return "16 M (f/D)² must exceed 1, or the feed is not behind the subreflector"
    if magnification < 1:
        return "a magnification below 1 makes the subreflector concave"
    return ""


def _cass(job: Cass) -> Iterator[Finding]:
    # The report prints such a block (M = 1, f/D = 0.25), so the table is computed all the same.
    for number, magnification in enumerate(job.magnifications, 1):
        if ratios := [ratio for ratio in job.focal_ratios if _no_cassegrain(ratio, magnification)]:
            geometry = f"M = {magnification:g} with f/D = {', '.join(f'{ratio:g}' for ratio in ratios)}"
            text = f"{geometry} is no Cassegrain: {_no_cassegrain(ratios[0], magnification)}"
            yield Finding(f"job.magnifications.{number}", text, warning="no-cassegrain")


def _budget(job: Budget) -> Iterator[Finding]:
    for number, design in enumerate(job.designs, 1):
        path, equivalent = f"job.designs.{number}", design.focal_ratio * design.magnification
        if why := _no_cassegrain(design.focal_ratio, design.magnification):
            yield Finding(
                path, f"M = {design.magnification:g} with f/D = {design.focal_ratio:g} is no Cassegrain: {why}"
            )
        elif not 0.25 <= equivalent <= 25:
            yield Finding(path, f"the equivalent focal length M f/D must be from 0.25 to 25, not {equivalent:g}")
        elif job.blockage_ratio is not None and job.blockage_ratio < design.subreflector_ratio:
            yield Finding(
                path,
                f"the blockage B = {job.blockage_ratio:g} is smaller than the subreflector",
                warning="small-blockage",
            )


def _bes(job: Bes) -> Iterator[Finding]:
    for number, interval in enumerate(job.intervals, 1):
        if interval.x2 < interval.x1:
            text = f"X2 = {interval.x2:g} is below X1 = {interval.x1:g}. Are they swapped, or is it a decimal comma?"
            yield Finding(f"job.intervals.{number}.x2", text)


def _back(job: Back) -> Iterator[Finding]:
    for number, dish in enumerate(job.dishes, 1):
        total = 2 * 10 ** (-dish.gain_db / 10)
        if dish.back_integral > total:
            text = f"the back lobes cannot hold more than the whole pattern, whose integral is 2/G = {total:.4g}"
            yield Finding(f"job.dishes.{number}.back_integral", text)


def _diameters(job: Spill | Pol) -> Iterator[Finding]:
    angles, diameters = job.edge_angles_deg, job.diameters_wavelengths
    if isinstance(job, Pol) and any(before >= after for before, after in pairwise(angles)):
        yield Finding("job.edge_angles_deg", "/POL/ sums from one edge angle to the next, so the angles must rise")
    if diameters is None:
        return
    if len(diameters) != len(angles):
        text = f"expected one diameter for each of the {len(angles)} edge angles THF, found {len(diameters)}"
        yield Finding("job.diameters_wavelengths", text)
    if job.edge_tapers_db != job.declared("edge_tapers_db").default:
        yield Finding("job.edge_tapers_db", "the diameters D set the edge taper, so give either D or TAPER")
