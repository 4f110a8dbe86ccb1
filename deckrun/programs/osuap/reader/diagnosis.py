"""Telling slips in single cards from a lost or extra card, which makes every card after it look wrong."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from deckrun.core.errors import Message
from deckrun.programs.osuap.reader.card_layout import CARD_CONTENTS
from deckrun.programs.osuap.reader.job import CardPass, Step, Supposition

_PLACES_TRIED = 8


def diagnose(job: CardPass) -> tuple[list[Message], int | None]:
    """Return the job's errors, and the index at which the next job starts if that can be told."""
    is_aligned = _is_aligned(job)
    if is_aligned and not job.errors:
        return job.errors, job.next_start()
    first_misfit = next((step for step in job.steps if _misfits(job, step)), None)
    first_error = next((step for step in job.steps if step.read and step.read.errors), None)
    blamed = first_misfit or (first_error if job.wanted or job.is_complete else None)
    edits = dict.fromkeys(_suppositions(job, blamed, first_error))
    trials = [CardPass(job.cards, job.start, job.reader, edit) for edit in edits]
    trials = [trial for trial in trials if _explains(trial, job, is_aligned)]
    if trials:
        best = min(trials, key=lambda trial: (len(trial.errors), _doubt_count(trial)))
        return [_describe(best, blamed), *best.errors], best.next_start() if _is_aligned(best) else None
    if is_aligned:
        return job.errors, job.next_start()
    return _errors_until_lost(job, first_misfit), None


def _is_aligned(job: CardPass) -> bool:
    """Say whether the job ends where the file does, or where another job starts."""
    following = job.next_start()
    is_followed_well = following == len(job.cards) or job.starts_job(following)
    return (
        job.is_complete
        and is_followed_well
        and not (job.steps[-1].slot.card_type == 9 and _misfits(job, job.steps[-1]))
    )


def _explains(trial: CardPass, job: CardPass, is_aligned: bool) -> bool:
    """Say whether the lost or extra card that `trial` supposes explains the errors better than typing slips do."""
    lost_type = next((step.slot.card_type for step in trial.steps if step.read is None), 0)
    errors_explained = len(job.errors) - len(trial.errors)
    if lost_type in (1, 2):
        # Without their counts the other cards fit too easily, so the gain must be in the first cards.
        return errors_explained > 0 and not any(step.read and step.read.errors for step in trial.steps[:3])
    return _is_aligned(trial) and errors_explained >= (2 if is_aligned else 0 if job.wanted or job.is_complete else 1)


def _misfits(job: CardPass, step: Step) -> bool:
    """Say whether a card fails as what was expected, yet is a good card of another type."""
    if step.read is None or not step.read.errors:
        return False
    others = (job.reader(step.read.card, card_type) for card_type in CARD_CONTENTS)
    return any(not other.errors and not other.warnings for other in others)


def _suppositions(job: CardPass, *suspects: Step | None) -> Iterator[Supposition]:
    """Yield each lost or extra card that might explain the errors, the likeliest first.

    In a run of cards of one type it makes no difference which is supposed lost, so only one is tried.
    """
    ends = {step.position for step in suspects if step} | {job.end, job.next_start()}
    run_ends = [one.position for one, other in pairwise(job.steps) if one.slot.card_type != other.slot.card_type]
    for last in sorted(ends):
        places = sorted({last, max(last - 1, job.start), *(i for i in run_ends if i < last)})[-_PLACES_TRIED:]
        stray = [i for i in range(job.start + 1, min(last + 1, len(job.cards))) if _looks_stray(job, i)]
        for index in (*stray[: -_PLACES_TRIED - 1 : -1], *reversed(places)):
            if index < len(job.cards):
                yield Supposition(index, is_lost=False)
        for index in reversed(places):
            yield Supposition(index, is_lost=True)


def _looks_stray(job: CardPass, index: int) -> bool:
    return job.cards[index].text in ("", job.cards[index - 1].text)


def _doubt_count(job: CardPass) -> int:
    """Count the warnings, and the corners that could as well be a card 7."""
    reads = [step.read for step in job.steps if step.read]
    return sum(len(read.warnings) + (read.card_type == 8 and not job.reader(read.card, 7).errors) for read in reads)


def _describe(trial: CardPass, blamed: Step | None) -> Message:
    """Return the lost or extra card that `trial` supposes, as an error."""
    assert trial.edit is not None
    index = trial.edit.position
    step = next((step for step in trial.steps if step.position >= index), None)
    if index == len(trial.cards) and step:
        return Message(f"the file ends after this card; {step.slot.expectation}", trial.cards[-1].place())
    card = trial.cards[index]
    if trial.edit.is_lost and step:
        among = " before this one, or among those of its kind above" if step.slot.card_type in (3, 8) else " here"
        text = f"a card seems to be lost{among}: {step.slot.expectation}"
    else:
        expectation = step.slot.expectation if step else f"expected the end of the deck after {trial.steps[-1].slot}"
        which = "this blank line counts as a card, and" if not card.text else "this card, or one just above,"
        text = f"{which} seems to be one too many: {expectation}"
    if blamed and blamed.position > index:
        text += f". The deck stops making sense at line {trial.cards[blamed.position].line}"
    return Message(text, card.place())


def _errors_until_lost(job: CardPass, misfit: Step | None) -> list[Message]:
    """Return the errors as far as the cards can be trusted to be what was expected."""
    if not (job.wanted or job.is_complete):
        return job.errors
    if misfit and misfit.read and misfit.slot.card_type > 2:
        earlier = [e for step in job.steps if step.read and step.position <= misfit.position for e in step.read.errors]
        text = f"the deck stops making sense here: {misfit.slot.expectation}. Are cards lost, or is a count wrong?"
        return [*earlier, Message(text, misfit.read.card.place())]
    if job.wanted:
        return [*job.errors, Message(f"the file ends after this card; {job.wanted.expectation}", job.cards[-1].place())]
    text = f"expected the end of the file, or card 1 of another deck, after {job.steps[-1].slot}"
    return [*job.errors, Message(text, job.cards[min(job.next_start(), len(job.cards) - 1)].place())]
