"""Physical constants. This module needs no numpy, so that a deck may use it."""

LIGHT_SPEED_M_S = 299_792_458.0
