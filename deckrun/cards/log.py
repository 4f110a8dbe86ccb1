"""What a reader notes as it goes: the values, the warnings and every error."""

from __future__ import annotations

from collections.abc import Iterable

from deckrun.core.errors import InputError, Message, Place
from deckrun.core.schema import Origin, Reading

_MAX_ERRORS = 200


class ReadingLog:
    """Collects a file's errors, so that they are reported together, and each job's readings and warnings."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.errors: list[Message] = []
        self._warnings: list[Message] = []
        self._readings: dict[str, Reading] = {}
        self._likely_causes: list[Message] = []

    def error(self, place: Place, text: str) -> None:
        self.errors.append(Message(text, place))

    def warn(self, place: Place, text: str, code: str) -> None:
        self._warnings.append(Message(text, place, code))

    def explain_errors(self, warning: Message) -> None:
        """Show `warning` among the errors, should there be any, since it may be their cause."""
        self._likely_causes.append(warning)

    def pass_on(self, warnings: Iterable[Message]) -> None:
        """Note warnings that an earlier step of reading gave."""
        self._warnings += warnings

    def record(self, path: str, place: Place, value: object, unit: str = "", about: str = "") -> None:
        """Note that the deck's field or record `path` was read at `place`."""
        self._readings[path] = Reading(place, value, unit, about)

    def finish_job(self) -> Origin:
        """Return the origin of the job just read, and start afresh for the next."""
        origin = Origin(self.name, self._readings, tuple(self._warnings))
        self._readings, self._warnings = {}, []
        return origin

    def stop_if_swamped(self) -> None:
        """Raise the errors once there are more than anyone would read. A hopeless file is then refused quickly."""
        if len(self.errors) > _MAX_ERRORS:
            self.raise_errors()

    def raise_errors(self) -> None:
        """Raise the errors in the order of the file, if there are any."""
        if self.errors:
            messages = dict.fromkeys((*self._likely_causes, *self.errors))
            raise InputError(*sorted(messages, key=lambda error: error.place.line if error.place else 0))
