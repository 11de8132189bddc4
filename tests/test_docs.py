"""The manual's examples, run. In a `console` or `pycon` block, `...` stands for output that is left out."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import indent

import pytest
from running import ROOT

import harrison
from harrison.toplevel.library import initial_bindings

PAGES = [ROOT / "README.md", ROOT / "transcripts" / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def read(path):
    return path.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", read(page), re.MULTILINE | re.DOTALL)


def each(language):
    cases = [
        pytest.param(block, id=f"{page.relative_to(ROOT)}-{number}")
        for page in PAGES
        for number, block in enumerate(blocks(page, language), 1)
    ]
    return pytest.mark.parametrize("block", cases)


@each("console")
def test_commands(block, tmp_path):
    for folder in ("transcripts", "tests/scripts"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    examples = re.findall(r"^\$ (.*\n(?:> .*\n)*)((?:(?!\$ ).*\n)*)", block, re.MULTILINE)
    assert examples
    for command, expected in examples:
        output = subprocess.run(
            command.replace("\n> ", "\n"),
            shell=True,
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        ).stdout
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), command + output


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda p: p.name)
def test_python_sessions(page):
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed == 0


@each("python")
def test_excerpts_are_the_source(block):
    heading, _, code = block.partition("\n")
    source = read(ROOT / heading.removeprefix("# "))
    for part in re.split(r"\n\n+", code):
        assert part in source or indent(part, "    ") in source


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", read(page), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", read(file).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_table_has_a_heading(page):
    prose = re.sub(r"(?s)```.*?```", "", read(page))
    assert all(second.startswith("| ---") for second in re.findall(r"\n\n\|.*\n(.*)", prose))


def test_every_public_name_is_documented():
    for pages, names in ((["api.md", "formulas.md"], harrison.__all__), (["book.md"], initial_bindings())):
        words = re.findall(r"\w+", "".join(read(ROOT / "docs" / page) for page in pages))
        assert [name for name in names if name.isidentifier() and name not in words] == []


def test_ci_runs_the_readmes_test_command():
    assert blocks(ROOT / "README.md", "sh")[1].strip() in read(ROOT / ".ci" / "run")


def test_a_type_checker_elsewhere_accepts_the_readme_and_catches_a_slip(tmp_path):
    examples = doctest.DocTestParser().get_examples("\n".join(blocks(ROOT / "README.md", "pycon")))
    program = "".join(example.source for example in examples)
    (tmp_path / "program.py").write_text(program + 'valid("p", search="dpplt")\n', encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "program.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.count("error:") == 1 and "dpplt" in done.stdout, done.stdout


def test_a_type_checker_accepts_the_zebra_puzzle(tmp_path):
    [session] = [block for block in blocks(ROOT / "docs" / "api.md", "pycon") if "zebra" in block]
    program = "".join(example.source for example in doctest.DocTestParser().get_examples(session))
    (tmp_path / "zebra.py").write_text("from harrison import *\n" + program, encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "zebra.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
