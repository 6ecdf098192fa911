import doctest
import runpy
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_manual_prints_what_it_shows():
    text = (ROOT / "docs/python.md").read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted > 10 and outcome.failed == 0


def test_the_example_draws_its_plot(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["cart.py", str(tmp_path / "cart.png")])
    runpy.run_path(str(ROOT / "examples/cart.py"), run_name="__main__")
    assert (tmp_path / "cart.png").read_bytes().startswith(b"\x89PNG")
