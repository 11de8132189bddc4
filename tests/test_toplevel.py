import os
import subprocess

import pytest
from support import COMMAND, ROOT, harrison

from harrison.toplevel.session import Session


@pytest.mark.parametrize(
    ("phrase", "message"),
    [
        ("let x = ;;", "1:9: Syntax error: expected an expression"),
        ("let x = nothing;;", "1:9: Unbound value nothing"),
        ("Nothing;;", "Unbound constructor Nothing"),
        (
            "let x = ccvalid\n <<|a|>>;;",
            "2:2: This expression has type term but an expression was expected of type fol formula",
        ),
        ('[1; "a"];;', "has type string but an expression was expected of type int"),
        ("let x, y = 1;;", "of type 'a * 'b"),
        ("let x, x = 1, 2;;", "bound several times"),
        ("x 1;;", "not a function"),
        ("And True;;", "expects 2 argument(s)"),
        ("fun x -> x;;", "Unsupported: 'fun'"),
        ("let f x = x;;", "Unsupported: defining a function"),
        ("1 + 2;;", "Unsupported: '+'"),
        ('#use "a.ml";;', "Unsupported: the directive #use"),
        ("Atom 1;;", "Unsupported"),
        ("setify [fst; fst];;", "Unsupported: comparing functions"),
        ("variant “x” [];;", "LEFT DOUBLE QUOTATION MARK"),
        ("<<a = b;;", "quotation is not closed"),
        ("(" * 500 + ";;", "nesting"),
        ("let x = 2 let y = hd [];;", 'Exception: Failure "hd".'),
    ],
)
def test_the_session_survives_an_error(phrase, message):
    session = Session()
    session.reply("let x = 1;;")
    assert message in session.reply(phrase)
    assert session.reply("x;;") == "- : int = 1"


def test_a_failed_phrase_fixes_no_weak_type():
    session = Session()
    before = session.reply("let f = map fst;;")
    assert session.reply("f [(1,2)] 3;;").startswith("Error")
    assert session.reply("let f = f;;") == before


def test_piped_top_prints_the_replies_alone():
    done = harrison("top", stdin='let a = ";;" (* ;; *);; # a;;\nccvalid\n <<a = a>>;;\n#quit;; 1;;')
    assert (done.returncode, done.stdout) == (
        0,
        'val a : string = ";;"\n- : string = ";;"\n- : bool = true\n',
    )


def test_an_unfinished_phrase_is_reported():
    assert "expected ';;'" in harrison("top", stdin="1").stdout


def test_top_on_a_terminal_has_a_prompt_and_history():
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [*COMMAND, "top"], stdin=theirs, stdout=theirs, env=os.environ | {"TERM": "xterm"}
    )
    os.close(theirs)

    def answer(typed, expected):
        os.write(ours, typed)
        seen = b""
        while expected not in seen:
            seen += os.read(ours, 1000)

    try:
        answer(b"", b"# ")
        answer(b"fst\n(7,\n8);;\n", b"- : int = 7")
        answer(b"snd (7, 8);;\n", b"- : int = 8")
        answer(b"\x1b[A\n", b"- : int = 8")
        os.write(ours, b"#quit;;\n")
        assert process.wait(60) == 0
    finally:
        process.kill()
        os.close(ours)


def test_replay_of_the_folder():
    done = harrison("replay", ROOT / "transcripts")
    assert (done.returncode, done.stdout) == (0, "1220 phrase(s) in 7 file(s): all the same\n")


def test_replay_of_a_terminals_log_in_colour(tmp_path):
    (tmp_path / "log.txt").write_text("\x1b[1;32m# \x1b[0m[1; 2];;\n- : \x1b[36mint list\x1b[0m = [1; 2]\n")
    assert harrison("replay", tmp_path).stdout == "1 phrase(s) in 1 file(s): all the same\n"


def test_replay_shows_where_the_slides_are_wrong(tmp_path):
    path = tmp_path / "slides.txt"
    path.write_text(
        "# 1;;\n- : int = 1\n"
        "# ccvalid <<f(f(f(f(c)))) = c /\\ f(f(c)) = c ==> f(c) = c>>;;\n- : bool = true\n"
    )
    done = harrison("replay", path)
    assert done.returncode == 1
    assert f"{path}:3:" in done.stdout
    assert "\n- - : bool = true\n+ - : bool = false\n" in done.stdout


@pytest.mark.parametrize(
    ("text", "message"), [("only words\n", "no phrase"), ("# 1;;\n- : int = 1\n# 2\n", ":3: the phrase")]
)
def test_replay_refuses_what_is_no_transcript(tmp_path, text, message):
    (tmp_path / "a.txt").write_text(text)
    done = harrison("replay", tmp_path)
    assert (done.returncode, message in done.stderr) == (2, True)
