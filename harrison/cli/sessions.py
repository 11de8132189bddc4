"""`harrison top` and `replay`."""

import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

from harrison.syntax.source import standard_input
from harrison.toplevel.phrases import phrase_end, split_phrases, tokens
from harrison.toplevel.session import Session
from harrison.toplevel.transcripts import differences, read_transcript, transcript_files
from harrison.version import __version__


def replay(options: SimpleNamespace) -> int:
    transcripts = [
        (file, read_transcript(file)) for path in options.paths for file in transcript_files(Path(path))
    ]
    different = 0
    for file, exchanges in transcripts:
        for difference in differences(file, exchanges):
            different += 1
            print(difference)
    phrases = sum(len(exchanges) for _, exchanges in transcripts)
    outcome = f"{different} different" if different else "all the same"
    print(f"{phrases} phrase(s) in {len(transcripts)} file(s): {outcome}")
    return int(different > 0)


def top(options: SimpleNamespace) -> int:
    session = Session()
    if not (sys.stdin and sys.stdin.isatty()):
        _answer(session, standard_input())
        return 0
    with suppress(ImportError):
        import readline  # noqa: F401 (it gives `input` history and editing)
    print(f"harrison {__version__}. End a phrase with ;; and the session with #quit;; or Ctrl-D.")
    while True:
        try:
            _answer(session, _typed_lines())
            return 0
        except KeyboardInterrupt:
            print("\nInterrupted.")


def _answer(session: Session, pieces: Iterator[str]) -> None:
    for phrase in split_phrases(pieces):
        if re.fullmatch(r"(#\s*quit|exit\s+0)\s*;;", phrase):
            return
        if reply := session.reply(phrase):
            print(reply, flush=True)


def _typed_lines() -> Iterator[str]:
    unfinished = ""
    with suppress(EOFError):
        while True:
            line = input("  " if any(tokens(unfinished)) else "# ") + "\n"
            yield line
            unfinished += line
            while end := phrase_end(unfinished):
                unfinished = unfinished[end:]
    print()
