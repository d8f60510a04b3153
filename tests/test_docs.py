"""The examples in the README and docs/ are run as they stand."""

import doctest
import re

import pytest

from cp2viz import InputError, detect, parse
from tests.browser.driver import ROOT

PAGES = {
    path.name: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}
POTENTIALS = re.findall(r"```\w+\n([^`]*)```\n→ (refused: )?`(.*)`", PAGES["input.md"])


def test_every_example_potential_is_found():
    assert len(POTENTIALS) == PAGES["input.md"].count("\n→") > 5


@pytest.mark.parametrize(("text", "refused", "outcome"), POTENTIALS)
def test_example_potentials(text, refused, outcome):
    if refused:
        with pytest.raises(InputError, match=re.escape(outcome)):
            parse(text)
    else:
        assert detect(parse(text)).verdict == outcome


@pytest.mark.parametrize("page", sorted(name for name, text in PAGES.items() if "```pycon" in text))
def test_python_sessions(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGES[page], re.DOTALL))
    session = doctest.DocTestParser().get_doctest(examples, {}, page, page, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(session)
    assert (results.failed, results.attempted > 0) == (0, True)
