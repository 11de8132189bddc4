"""Measurements as a table or a plot."""

from collections.abc import Sequence
from io import BytesIO

from harrison.errors import HarrisonError
from harrison.lab.compare import Measurement

PLOT_FORMATS = ("png", "svg", "pdf")


def table(results: Sequence[Measurement]) -> str:
    """The ratio is to the first design that answered the same problem."""
    rows = [["problem", "design", "verdict", "ms", "ratio", "peak KB", "operations"]]
    baseline: dict[str, float] = {}
    for name, size, design, verdict, seconds, peak, operations in results:
        problem = f"{name} {size or ''}".strip()
        times = (
            [f"{seconds * 1000:.1f}", f"{seconds / baseline.setdefault(problem, seconds):.2f}"]
            if seconds
            else ["", ""]
        )
        counts = ", ".join(f"{kind} {count:,}" for kind, count in (operations or {}).items())
        rows.append([problem, design, verdict, *times, f"{peak / 1000:,.0f}" if peak else "", counts])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, "<<<>>><", widths, strict=True)
        ).rstrip()
        for row in rows
    )


def check_can_plot(form: str) -> None:
    if form not in PLOT_FORMATS:
        raise HarrisonError(f"a plot's name must end in .{', .'.join(PLOT_FORMATS)}")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise HarrisonError("a plot needs the package matplotlib: pip install matplotlib") from None


def plot(results: Sequence[Measurement], form: str) -> bytes:
    """A panel for each problem: growth curves, or bars where there is only one size."""
    from matplotlib.figure import Figure

    problems = list(dict.fromkeys(result.problem for result in results))
    designs = list(dict.fromkeys(result.design for result in results))
    columns = min(2, len(problems))
    rows = -(-len(problems) // columns)
    figure = Figure(figsize=(6 * columns, 3.4 * rows), layout="constrained")
    for index, problem in enumerate(problems, 1):
        axes = figure.add_subplot(rows, columns, index)
        axes.set_title(problem, parse_math=False)
        timed = [result for result in results if result.problem == problem and result.seconds]
        if len({result.size for result in timed}) <= 1:
            axes.barh([r.design for r in timed], [r.seconds or 0 for r in timed])
            axes.set_xlabel("seconds")
            continue
        for number, design in enumerate(designs):
            if points := [(r.size, r.seconds) for r in timed if r.design == design]:
                axes.loglog(
                    *zip(*points, strict=True), marker="os^vD"[number % 5], color=f"C{number}", label=design
                )
        axes.set(xlabel="n", ylabel="seconds")
        axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(image := BytesIO(), format=form, dpi=80)
    return image.getvalue()
