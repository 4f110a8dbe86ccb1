"""Choosing one pattern from a file that holds several: by `--where`, or at the other side's frequency."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deckrun.core.errors import InputError, Message, Place
from deckrun.patterns.blocks import NUMBER
from deckrun.patterns.samples import FREQUENCY, HZ_PER_UNIT, Samples
from deckrun.physics.array_types import Reals
from deckrun.printouts.printed import printed_number

SAME_FREQUENCY = 0.005
"""Frequencies that differ by less than this share are taken as one, as 299.8 and 300 MHz are (chosen)."""
_GIVEN_FREQUENCY = re.compile(rf"\s*({NUMBER})\s*([kMG]?Hz)?\s*", re.IGNORECASE)
_UNITS_HZ = np.array(list(HZ_PER_UNIT.values()))
_MOST_LISTED = 6


def one_pattern(
    samples: Samples, where: Mapping[str, float | str], frequencies_hz: Sequence[float], name: str
) -> Samples:
    """Return the rows of one pattern. `frequencies_hz` are those of the other side. Unreadable rows stay."""
    for key in samples.choices:
        values = samples.choices[key]
        is_unreadable = np.isnan(values) if values.dtype.kind == "f" else np.zeros(len(values), bool)
        offered = np.unique(values[~is_unreadable])
        if key not in where and len(offered) < 2:
            continue
        if key == FREQUENCY:
            wanted_hz = _given_frequencies_hz(where[key]) if key in where else np.array(frequencies_hz)
            fitting = matching_frequencies(offered, wanted_hz, is_in_hz=samples.is_frequency_in_hz)[:1]
        else:
            fitting = offered[is_wanted(offered, where[key])] if key in where else offered[:0]
        if not len(fitting):
            raise InputError(Message(_open_choice(samples, key, offered, key in where, frequencies_hz), Place(name)))
        chosen = f"; of {len(offered)}, the {key} {_shown(samples, key, fitting[0])}" if len(offered) > 1 else ""
        samples = replace(samples.take((values == fitting[0]) | is_unreadable), reading=samples.reading + chosen)
    return samples


def matching_frequencies(offered: Reals, wanted_hz: Reals, *, is_in_hz: bool) -> Reals:
    """Return those `offered` that are one of the wanted, nearest first. With no unit, any from Hz to GHz may fit."""
    offered_hz = offered[:, None, None] * (np.ones(1) if is_in_hz else _UNITS_HZ)[:, None]
    misfit = np.abs(offered_hz / wanted_hz[wanted_hz > 0] - 1).min(axis=(1, 2), initial=np.inf)
    return offered[np.argsort(misfit)[: np.count_nonzero(misfit < SAME_FREQUENCY)]]


def is_wanted(values: NDArray[Any], wanted: float | str) -> NDArray[np.bool_]:
    """Say which values are the one that `--where` gives."""
    if values.dtype.kind == "f":
        return np.isclose(values, printed_number(str(wanted))[0], rtol=0, atol=1e-6)
    return np.asarray(np.strings.upper(values) == str(wanted).strip().upper())


def frequency_text(frequency_hz: float) -> str:
    return f"{frequency_hz / 1e9:.6g} GHz" if frequency_hz >= 1e9 else f"{frequency_hz / 1e6:.6g} MHz"


def _given_frequencies_hz(given: float | str) -> Reals:
    """Return what a user's frequency may mean. A plain number may be in any unit."""
    found = _GIVEN_FREQUENCY.fullmatch(str(given))
    if not found:
        return np.zeros(0)
    return printed_number(found[1])[0] * (np.array([HZ_PER_UNIT[found[2].lower()]]) if found[2] else _UNITS_HZ)


def _shown(samples: Samples, key: str, value: Any) -> str:
    if key == FREQUENCY and samples.is_frequency_in_hz:
        return frequency_text(value)
    return value if isinstance(value, str) else f"{value:.12g}"


def _open_choice(
    samples: Samples, key: str, offered: NDArray[Any], is_given: bool, frequencies_hz: Sequence[float]
) -> str:
    if not len(offered):
        return f"no {key} in the file can be read"
    shown = [_shown(samples, key, value) for value in offered[:_MOST_LISTED]]
    listed = ", ".join(shown) + (f" ... {_shown(samples, key, offered[-1])}" if len(offered) > _MOST_LISTED else "")
    lacking = (
        f", and none at the other side's {frequency_text(frequencies_hz[0])}"
        if key == FREQUENCY and frequencies_hz
        else ""
    )
    lacking = ", and none that --where names" if is_given else lacking
    example = shown[0].replace(" ", "") if key == FREQUENCY else shown[0]
    option = f"--where {shlex.quote(f'{key}={example}')}"
    return f"the file has a pattern for each {key}: {listed}{lacking}; choose with {option}"
