"""What every SIMS job has in common, and the declarations of the values that several of them take."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from deckrun.core.schema import Parameter, parameter, parameters_of

MAX_ROMBERG_ORDER = 16
MAX_ANSWERS = 1000
LOW_SIDELOBE_H = 0.8899


def h(about: str, **default: Any) -> Any:
    return parameter("H", f"H parameter of the {about}", minimum=0, maximum=5, **default)


def order(**default: Any) -> Any:
    return parameter("M", "Romberg order", minimum=1, maximum=MAX_ROMBERG_ORDER, **default)


def taper(**default: Any) -> Any:
    return parameter("TAPER", "edge taper", unit="dB", minimum=3, maximum=40, **default)


def edge_angle(**default: Any) -> Any:
    return parameter("THF", "feed edge angle", unit="deg", minimum=1, maximum=90, **default)


def sidelobe_ratio(**default: Any) -> Any:
    return parameter("SLR", "sidelobe ratio", unit="dB", minimum=17.5, maximum=100, **default)


def blockage(**default: Any) -> Any:
    return parameter("B", "blockage diameter over D", minimum=0, maximum=0.9, **default)


def aperture(**default: Any) -> Any:
    return parameter("D", "aperture diameter", unit="wavelengths", minimum=1, maximum=10_000, **default)


def focal_ratio(**default: Any) -> Any:
    return parameter("FOD", "focal length over D", minimum=0.05, maximum=10, **default)


def magnification(**default: Any) -> Any:
    return parameter("MAG", "magnification", minimum=0.01, maximum=100, **default)


def subreflector(**default: Any) -> Any:
    return parameter("DSD", "subreflector diameter over D", above=0, maximum=0.9, **default)


def lobe_numbers() -> Any:
    return parameter("N", "sidelobe number", minimum=1, maximum=1000, default=())


def feed_diameters() -> Any:
    about = "feed diameter at each edge angle"
    return parameter("D", about, unit="wavelengths", minimum=0.01, maximum=100, default=None)


def allowance() -> Any:
    return parameter("LOSS", "share lost to back lobes and feed cross-pol", minimum=0, maximum=0.9, default=0.01)


class Prompt(NamedTuple):
    """What a program types before it waits, and the fields of its job that the answer fills."""

    text: str
    fields: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class SimsJob:
    """One program. It asks `opening` once, then `prompt` again and again; either may be absent."""

    keyword: ClassVar[str]
    opening: ClassVar[Prompt | None] = None
    prompt: ClassVar[Prompt | None] = None

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        kind: type = cls
        return parameters_of(kind)

    @classmethod
    def declared(cls, name: str) -> Parameter:
        return next(declared for declared in cls.parameters() if declared.name == name)

    @classmethod
    def asked(cls, prompt: Prompt) -> tuple[Parameter, ...]:
        """Return the values that make one answer to `prompt`, in the order typed."""
        declared = tuple(map(cls.declared, prompt.fields))
        return parameters_of(declared[0].kinds[0]) if declared[0].holds_records else declared

    def opening_answer(self) -> tuple[float, ...]:
        return tuple(getattr(self, name) for name in self.opening.fields) if self.opening else ()

    def answers(self) -> list[tuple[float, ...]]:
        """Return the values of each answer to the repeated prompt."""
        if self.prompt is None:
            return []
        items = getattr(self, self.prompt.fields[0])
        if not self.declared(self.prompt.fields[0]).holds_records:
            return [(item,) for item in items]
        return [tuple(getattr(item, value.name) for value in self.asked(self.prompt)) for item in items]
