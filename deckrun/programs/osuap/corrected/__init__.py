"""The corrected aircraft model: the same deck, with today's physics. docs/osuap-corrected.md gives its accuracy.

Time goes as exp(+jωt), phases refer to the origin, and a field of 1 is the source's peak on a ground plane.
"""

from deckrun.programs.osuap.corrected.appraisal import figures, warnings
from deckrun.programs.osuap.corrected.field import radiated_power, ray_fields
from deckrun.programs.osuap.corrected.limits import refuse_too_large

__all__ = ["figures", "radiated_power", "ray_fields", "refuse_too_large", "warnings"]
