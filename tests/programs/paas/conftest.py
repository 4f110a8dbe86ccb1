import pytest

import deckrun


@pytest.fixture(scope="session")
def run():
    """Run the one job in some text."""

    def run_text(text, model="legacy", **options):
        (deck,) = deckrun.parse(text, program="paas")
        return deckrun.run(deck, model, **options)

    return run_text


@pytest.fixture(scope="session")
def grid():
    """Return a table's complex values, a row for each K or Q."""

    def complex_grid(table):
        return (table["re"] + 1j * table["im"]).reshape(len(set(table[table.keys[1]].tolist())), -1)

    return complex_grid
