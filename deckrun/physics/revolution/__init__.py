"""The far field of a small antenna on a conducting body of revolution, whose axis is Z.

| Module | What it holds |
|---|---|
| `rings` | The far field of rings of current, and of the antenna alone |
| `endless` | The exact currents on an endless circular cylinder |
| `whole_body` | The exact solution of a body up to some tens of wavelengths long |
| `travelling_wave` | The ends of a longer body, which take the current that the endless cylinder brings to them |
| `finite` | The choice between those two, and the sum over several antennas |
| `pattern_table` | A pattern kept on a grid, and read in any direction |

Conventions throughout:

- Time goes as exp(+jωt). Lengths are in radians of phase, so that k = 1, and the impedance of free space is 1.
- The antenna stands at φ = 0, on the parallel part of the body. Its peak on a ground plane is 1.
- A field is a Fourier series in φ, with terms exp(jnφ). Only the *orders* n ≥ 0 are kept, since the antenna's mirror
  symmetry gives the rest. A *pattern* is an array [element, Eθ or Eφ, order, θ].

These are standard results unless they are marked as chosen; see docs/references.md.
"""
