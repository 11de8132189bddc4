"""`harrison smt`."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from types import SimpleNamespace

from harrison.cli import BAD_INPUT, complain
from harrison.cli.common import check_not_input, method_of, progress, write_file
from harrison.errors import HarrisonError
from harrison.smtlib.session import Session
from harrison.support.limits import time_limit
from harrison.text.source import read_text, standard_input


def smt(options: SimpleNamespace) -> int:
    method_of(options)
    for flag, output in ("--proof", options.proof), ("--dimacs", options.dimacs):
        if output and len(options.files) > 1:
            raise HarrisonError(f"{flag} takes one script at a time")
        check_not_input(output, *options.files)
    if options.jobs > 1 and len(options.files) > 1:
        return max(_in_parallel(options))
    return max([_run(options, path, partial(print, flush=True), complain) for path in options.files])


def _run(
    options: SimpleNamespace, path: str, reply: Callable[[str], object], warn: Callable[[str], object]
) -> int:
    session = Session(method_of(options), options.timeout, path == "-", warn)
    try:
        for text in session.run(standard_input(exact=True) if path == "-" else [read_text(path, exact=True)]):
            reply(text)
    except HarrisonError as error:
        warn(f"standard input: {error}" if path == "-" else str(error))
        return BAD_INPUT
    if options.explain and session.last and session.last.verdict == "unsat":
        from harrison.proving.explanation import explain

        with time_limit(options.timeout):
            steps = "\n".join(explain(session.last.formulas(), False))
        for line in steps.splitlines():  # a quoted symbol may have a line break
            reply(f"; {line}")
    if options.dimacs and session.last:
        from harrison.solver.textbook.eager import encoded

        write_file(options.dimacs, encoded(session.last.formulas()))
    elif options.dimacs:
        warn(f"{options.dimacs} was not written: no check-sat was answered")
    if options.proof and session.last and session.last.verdict == "unsat":
        from harrison.proving.refutation import refute

        with time_limit(options.timeout):
            write_file(options.proof, refute(session.last.formulas(), "unsat").to_json())
    elif options.proof:
        warn(f"{options.proof} was not written: the last check-sat did not answer unsat")
    return int(session.failed)


def _collect(options: SimpleNamespace, path: str) -> tuple[int, list[str], list[str]]:
    replies: list[str] = []
    warnings: list[str] = []
    return _run(options, path, replies.append, warnings.append), replies, warnings


def _in_parallel(options: SimpleNamespace) -> Iterator[int]:
    import multiprocessing
    import signal

    files = options.files
    if "-" in files:
        raise HarrisonError("-j runs files, not standard input")
    # The other ways to start workers leave their cleaning up to an orderly exit, which the command skips.
    workers = (
        multiprocessing.get_context("spawn")
        if sys.platform == "win32"
        else multiprocessing.get_context("fork")
    )
    # Ctrl-C is for this process, which ends the workers as it leaves the block.
    with workers.Pool(min(options.jobs, len(files)), signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        results = pool.imap(partial(_collect, options), files)
        for index, path in enumerate(files, 1):
            progress(f"{index}/{len(files)} {path}")
            status, replies, warnings = next(results)
            progress()
            print(*(reply + "\n" for reply in replies), sep="", end="", flush=True)
            for warning in warnings:
                complain(warning)
            yield status
