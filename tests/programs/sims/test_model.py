"""The SIMS models against independent mathematics. The published tables are replayed by `deckrun verify`."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import dblquad, quad, romb
from scipy.optimize import brentq
from scipy.special import i0, i1, j0, j1, jv

from deckrun import api
from deckrun.programs.sims.reflector import corrected, distribution, legacy, numerics


def run(text, model="legacy"):
    return api.run(api.parse(text)[0], model)


def integral(function, low, high):
    return quad(function, low, high, epsabs=1e-13, epsrel=1e-11, limit=2000)[0]


def pattern(u, h):
    x = np.pi * np.sqrt(complex(u * u - h * h))
    return (2 * jv(1, x) / x).real if x else 1.0


def feed_field(theta, diameter, h):
    return (1 + np.cos(theta)) / 2 * pattern(diameter * np.sin(theta), h)


def spillover(edge, diameter, h):
    def power(theta):
        return feed_field(theta, diameter, h) ** 2 * np.sin(theta)

    return integral(power, 0, edge) / integral(power, 0, np.pi / 2)


def copolar(field, low, high):
    def integrand(theta, phi):
        share = (np.cos(theta) * np.sin(phi) ** 2 + np.cos(phi) ** 2) / np.sqrt(1 - (np.sin(theta) * np.sin(phi)) ** 2)
        return field(theta) * np.tan(theta / 2) * share

    whole = np.pi / 2 * integral(lambda theta: field(theta) * np.tan(theta / 2), low, high)
    return np.array([dblquad(integrand, 0, np.pi / 2, low, high)[0], whole])


def hole_beam_efficiency(h, blockage):
    def light(rho):
        return i0(np.pi * h * np.sqrt(1 - rho**2))

    def far(u):
        return integral(lambda rho: light(rho) * j0(np.pi * u * rho) * rho, blockage, 1)

    main = integral(lambda u: far(u) ** 2 * u, 0, brentq(far, 1, 1.7))
    return np.pi**2 * main / integral(lambda rho: light(rho) ** 2 * rho, blockage, 1)


@pytest.mark.parametrize("order", [1, 4, 9])
def test_romberg_is_scipys(order):
    x = np.linspace(0.3, 7, 2**order + 1)
    assert numerics.romberg(order).integrate(j1, 0.3, 7) == pytest.approx(romb(j1(x), x[1] - x[0]), abs=1e-14)


def test_wegstein_flags_each_way_of_failing():
    assert numerics.wegstein(np.cos, [1.0], 1e-6).x == pytest.approx(np.pi / 2)
    assert numerics.wegstein(lambda x: x**2 + 1, [0.3], 1e-6).flag == numerics.NO_CONVERGENCE
    assert numerics.wegstein(np.ones_like, [0.3], 1e-6).flag == numerics.FLAT_SECANT
    assert numerics.wegstein(np.log, [0.1], 1e-6).flag == numerics.OUT_OF_DOMAIN


def test_the_aperture_field_radiates_hansens_pattern():
    u = np.array([0, 0.7, 1.2, 1.9, 6.5])
    expected = [pattern(value, 1.2) for value in u]
    assert distribution.annulus_pattern(u, 1.2, 0) == pytest.approx(expected, abs=1e-12)
    assert distribution.pattern(u, 1.2) == pytest.approx(expected, abs=1e-12)


def test_h_table_meets_the_closed_forms():
    table = run("/HTABLE/ SLR=17.6, 25, 60, 100", "corrected")["parameters"]
    x = np.pi * table["h"][1:]
    first_sidelobe = abs(2 * j1(5.135622301840683) / 5.135622301840683)
    assert 20 * np.log10(2 * i1(x) / x / first_sidelobe) == pytest.approx([25, 60, 100], abs=1e-7)
    assert table["taper_efficiency"][1:] == pytest.approx((2 * i1(x) / x) ** 2 / (i0(x) ** 2 - i1(x) ** 2))
    assert table["beam_efficiency"][0] == pytest.approx(1 - j0(distribution.FIRST_ZERO) ** 2)  # Rayleigh


def test_the_corrected_cases_by_adaptive_quadrature():
    table = api.run(api.read("sims/budget-cases"), "corrected")["budget"]
    h, feed_h = brentq(lambda h: 20 * np.log10(i0(np.pi * h)) - 14, 0, 2), 0.8899
    expected = []
    for equivalent, blockage in [(0.45, 0.075), (1.5, 0.065), (1.5, 0.075)]:
        edge = 2 * np.arctan(0.25 / equivalent)
        level = pattern(0, feed_h) * 10**-0.7
        size = brentq(
            lambda size, edge=edge, level=level: feed_field(edge, size, feed_h) - level, 0.1, 1.5 / np.sin(edge)
        )
        part, whole = copolar(lambda theta, size=size: feed_field(theta, size, feed_h), 0, edge)
        expected.append(0.99 * hole_beam_efficiency(h, blockage) * spillover(edge, size, feed_h) * (part / whole) ** 2)
    assert table["eta_beam"] == pytest.approx(expected, abs=1e-8)
    assert np.round(expected, 3).tolist() == [0.899, 0.919, 0.915]


def test_cass_is_the_hyperbola_of_the_ray_geometry():
    row = run("/CASS/ FOD=0.37 DSD=0.12\n2.6").figures
    main, feed = 2 * np.arctan(0.25 / 0.37), 2 * np.arctan(0.25 / (0.37 * 2.6))
    between_foci = 0.12 / 2 * (1 / np.tan(main) + 1 / np.tan(feed))
    assert row["f1_plus_f2_over_f"] == pytest.approx(between_foci / 0.37)
    # The rim's distances from the foci differ as the vertex's do.
    assert (row["f1_over_f"] - row["f2_over_f"]) * 0.37 == pytest.approx(0.06 / np.sin(feed) - 0.06 / np.sin(main))


def test_corrected_edge_gives_the_taper_asked_for():
    size = run("/EDGE/ H=1.7 THF=33 TAPER=21", "corrected").figures["df_over_lambda"]
    assert 20 * np.log10(pattern(0, 1.7) / feed_field(np.radians(33), size, 1.7)) == pytest.approx(21)


def test_corrected_spillover_resolves_a_large_feed():
    efficiency = run("/SPILL/ H=0.3 THF=4 D=40.0", "corrected").figures["efficiency"]
    assert efficiency == pytest.approx(spillover(np.radians(4), 40, 0.3), abs=1e-10)


def test_legacy_spill_follows_its_listing():
    def power(theta):
        x = np.pi * 2.516 * np.sin(theta)
        if x < 0.001:
            return np.sin(theta)
        return np.sin(theta) * ((1 + np.cos(theta)) * (j1(x) if x <= 3.04126 else (np.pi * x) ** -0.5) / x) ** 2

    inner, outer = (
        romb([power(theta) for theta in np.linspace(low, high, 17)], (high - low) / 16)
        for low, high in np.radians([(0, 20), (20, 90)])
    )
    assert run("/SPILL/").figures["efficiency"] == pytest.approx(inner / (inner + outer))


def test_legacy_pol_keeps_running_sums():
    inner = copolar(lambda theta: pattern(1.3 * np.sin(theta), 0), 0, np.radians(40))
    part, whole = inner + copolar(lambda theta: pattern(0.6 * np.sin(theta), 0), np.radians(40), np.pi / 2)
    efficiency = run("/POL/ THF=40, 90 D=1.3, 0.6")["polarization"]["efficiency"]
    assert efficiency == pytest.approx([(inner[0] / inner[1]) ** 2, (part / whole) ** 2], abs=1e-6)


def test_legacy_j1beam_follows_its_listing():
    def field(u):
        return pattern(u, 1.1977) - pattern(0, 1.1977) * 0.04 * pattern(0.2 * u, 0)

    null = np.arcsin(brentq(field, 1.3, 1.7) / 40)
    main, rest = (
        romb(
            [field(40 * np.sin(theta)) ** 2 * np.sin(theta) for theta in np.linspace(low, high, 65)], (high - low) / 64
        )
        for low, high in [(0, null), (null, np.pi / 2)]
    )
    figures = run("/J1BEAM/\n6,1.1977,1.6\n40,0.2").figures
    assert figures["beam_efficiency"] == pytest.approx(main / (main + rest))
    assert figures["taper_efficiency"] == pytest.approx(
        2 * (pattern(0, 1.1977) * 0.96 / (40 * np.pi)) ** 2 / (main + rest)
    )
    assert figures["null_shift_pct"] == pytest.approx(15.1, abs=0.05)  # as printed in section 2.3


def test_corrected_bes_integrates_many_lobes():
    # The integral over all x is 16/(3π), and the tail beyond x is 2/(πx²).
    total = run("/BES/\n0.,5000.", "corrected").figures["integral"]
    assert total == pytest.approx(16 / (3 * np.pi) - 2 / (np.pi * 5000**2), abs=1e-10)
    expected = integral(lambda x: 8 / (np.pi * x**3), 3.25 * np.pi, 4.25 * np.pi)
    assert run("/BES2/\n3", "corrected").figures["integral"] == pytest.approx(expected)


@pytest.mark.parametrize("focal_ratio", [0.25, 0.6])
def test_corrected_offset_is_the_integral(focal_ratio):
    u, p = np.array([-2.1, -0.5, -0.25, 0.3, 0.75, 1.6]), np.linspace(-np.pi / 2, np.pi / 2, 1025)
    taper = np.cos(2 * np.arctan(0.25 / focal_ratio) * (np.pi - 2 * p) / (4 * np.pi)) ** 2
    expected = 0.6 * np.abs(romb(taper * np.cos(p) * np.exp(2j * p * u[:, None]), p[1] - p[0]))
    assert corrected.offset_pattern(u, focal_ratio) == pytest.approx(expected)


def test_legacy_offset_is_the_printed_formula():
    u = np.array([-2.1, -0.4, 0.3, 1.6])
    cos, sin = np.cos(np.pi * u), np.sin(np.pi * u)
    printed = 0.6 * cos / (1 - 4 * u**2) + 1.2 * (sin + cos) / (3 + 8 * u - 16 * u**2)
    assert legacy.offset_pattern(u, 0.25) == pytest.approx(np.abs(printed))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("/INTER/\n0.01", "the root did not converge"),
        ("/INTER/\n7", "--model corrected gives 3.041264"),
        ("/J1BEAM/\n6,0,2.3\n10,0", "not at the first null; try XS = 1.220"),
        ("/J1BEAM/\n6,3,3.1\n10,0.3", "cannot find a null that is not above u = H"),
        ("/J1BEAM/\n6,0,1.1\n1,0", "not in real space"),
        ("/EDGE/ THF=90 TAPER=5", "no feed gives a taper of 5 dB at 90 deg"),
        ("/BUDGET/ TAPER=3\n0.25,1.05,0.1", "no feed gives"),
        ("/POL/ THF=60 D=3.0", "sidelobes fall on the reflector"),
        ("/BES/\n1.,500.", "too few points"),
        ("/MAXANGLE/ GOAL=0.99", "no edge angle from 20 to 90 deg reaches"),
    ],
)
def test_a_run_that_goes_wrong_says_so(text, warning):
    assert any(warning in message.text for message in run(text).warnings)


@pytest.mark.parametrize(("name", "count"), [("edge", 0), ("bes", 0), ("inter", 0), ("spill", 1), ("budget-cases", 1)])
def test_one_warning_only_where_a_fault_matters(name, count):
    deck = api.read(f"sims/{name}")
    assert ["--model corrected" in message.text for message in api.run(deck).warnings] == [True] * count
    assert api.run(deck, "corrected").warnings == ()


def test_runs_need_none_of_scipys_heavy_parts():
    script = (
        "import sys; from deckrun import api\n"
        "for name in 'budget-cases', 'j1beam', 'offset', 'h-table': api.listing(api.run(api.read('sims/' + name)))\n"
        "print(*{'scipy.optimize', 'scipy.integrate', 'scipy.interpolate', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"
