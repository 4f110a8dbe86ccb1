"""The manual's examples run and print what they show, and its links lead somewhere.

Each page runs in one empty folder. In a `console` block every `$ deckrun` line must exit 0, or N if it ends
`# exit N`, and the lines shown under it must appear in its output in order; `...` stands for anything. A `python`
block is executed. A block after `<!-- file: NAME -->` is saved as NAME, and one after `<!-- file: +NAME -->` is added
to its end.
"""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(?:^<!-- file: (\S+) -->\n+)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SLOW_PAGES = ("api.md", "first-aircraft.md", "first-comparison.md", "full-wave.md")
"""Their examples solve whole aircraft."""


def run_example(example, command):
    line, *shown = example.replace("\\\n", " ").splitlines()
    program, *arguments = shlex.split(line, comments=True)
    redirected = arguments[-2:-1] == [">"]
    if program == "mkdir":
        output = Path(*arguments).mkdir() or ""
    elif program == "cat":
        output = Path(*arguments).read_text(encoding="utf-8")
    elif program == "nec2c":
        if not shutil.which(program):
            pytest.skip("nec2c is not installed")
        output = subprocess.run([program, *arguments], check=True, capture_output=True, text=True).stdout
    else:
        assert program == "deckrun", line
        code, out, err = command(*(arguments[:-2] if redirected else arguments))
        assert code == int((re.findall(r"# exit (\d)", line) or [0])[0]), f"{line}\n{err}"
        if redirected:
            Path(arguments[-1]).write_text(out, encoding="utf-8")
        output = err + out + err
    remaining = (text.strip() for text in output.splitlines())
    for expected in filter(None, map(str.strip, shown)):
        pattern = ".*".join(re.escape(part.strip()) for part in re.split(r"(?<!\.)\.{3}(?!\.)", expected))
        assert expected == "..." or any(re.fullmatch(pattern, text) for text in remaining), f"{line}: {expected}"


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.slow] if page.name in SLOW_PAGES else [], id=page.name) for page in PAGES],
)
def test_examples(page, command):
    namespace = {"__name__": "__main__"}
    for name, language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name.startswith("+"):
            with Path(name[1:]).open("a", encoding="utf-8") as file:
                file.write(body)
        elif name:
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(compile(body, page.name, "exec"), namespace)
        elif language == "console":
            examples = re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]
            assert examples
            for example in examples:
                run_example(example, command)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)", PAGES[0].read_text("utf-8")))
    assert listed == {page.name for page in PAGES[1:]}
