from deckrun.core.caveats import Caveat
from deckrun.core.errors import Message
from deckrun.plots.figures import new_figure
from deckrun.plots.footnote import add_caveat


def test_the_caveat_is_whole_on_the_sheet_and_clear_of_the_axes():
    figure = new_figure(5, 3, "Title")
    axes = figure.add_subplot(xlabel="x")
    long = "the peak lies within 20 degrees of the nose, where a real fuselage ends and the model's does not; $x^$"
    add_caveat(figure, Caveat("corrected", ["no losses", "thin wings"], [Message(long), Message(long)]))
    figure.draw_without_rendering()
    notes = [text for text in figure.texts if text.get_text() != "Title"]
    words = " ".join(note.get_text().strip() for note in notes)
    assert words.startswith("Corrected model") and "Assumes no losses; thin wings." in words
    assert words.count(long.replace("$", r"\$")) == 1
    for box in (note.get_window_extent() for note in notes):
        assert 0 < box.y0 < box.y1 < axes.get_tightbbox().y0 and box.x1 < figure.bbox.x1


def test_warnings_that_do_not_fit_are_counted():
    figure = new_figure(8, 3)
    add_caveat(figure, Caveat("legacy", (), [Message(f"fault {number}") for number in range(20)]))
    texts = [text.get_text() for text in figure.texts]
    assert sum("fault " in text for text in texts) == 7 and "The run gave 13 more warnings." in texts
