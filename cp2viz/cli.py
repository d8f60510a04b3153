"""The `cp2viz` command."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from cp2viz import validation
from cp2viz.analysis import Analysis, Source
from cp2viz.detection.decision import DEFAULT_TIME_BUDGET, DEFAULT_TOL
from cp2viz.detection.nearest import nearest_real_basis
from cp2viz.display.plain import answer_data, answer_text
from cp2viz.errors import InputError
from cp2viz.output import interrupted_by_sigterm, replacing
from cp2viz.readers.entry import MAX_FILE_BYTES, ORDERS, file_bytes
from cp2viz.readers.text import read_constant

BAD_INPUT, INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A console that cannot show Λ should not lose the answer over it.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    arguments = _parser().parse_args(argv)
    try:
        with interrupted_by_sigterm():
            arguments.run(arguments)
    except InputError as error:
        print(f"cp2viz: {str(error).splitlines()[0]}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("cp2viz: interrupted", file=sys.stderr)
        return INTERRUPTED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cp2viz", description="Does an N-Higgs-doublet potential have a real basis?", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"cp2viz {version('cp2viz')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: object, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(run=run)
        return added

    serve = command("serve", _serve, "open the dashboard")
    serve.add_argument("--port", type=int, default=5006, help="default: 5006")
    serve.add_argument("--address", default="localhost", help="where to listen (default: this machine only)")
    serve.add_argument(
        "--allow-origin",
        action="append",
        default=[],
        metavar="HOST:PORT",
        help="a name under which others reach this machine; may be repeated",
    )
    serve.add_argument("--no-browser", action="store_true", help="do not open a browser")

    check = command("check", _check, "give the verdict on one potential")
    check.add_argument("file", metavar="FILE", help="the potential, or - for standard input")
    _add_input_options(check)
    _add_search_options(check)
    check.add_argument("--nearest", action="store_true", help="also search for the nearest real basis")
    check.add_argument("--json", action="store_true", help="print the verdict and certificate as JSON")

    report = command("report", _report, "write all steps and the certificate to one HTML file")
    report.add_argument("file", metavar="FILE", help="the potential, or - for standard input")
    report.add_argument("-o", "--output", required=True, metavar="OUT")
    _add_input_options(report)
    _add_search_options(report)

    scan = command("scan", _scan, "give the verdict on each row of a table")
    scan.add_argument("table", metavar="TABLE", help="CSV, TSV, blank-separated or Parquet")
    scan.add_argument("-o", "--output", required=True, metavar="OUT", help=".csv, .tsv or .parquet")
    scan.add_argument("--potential", metavar="FILE", help="not needed for C2HDM tables of ScannerS and BSMPT")
    scan.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="NAME=COLUMN",
        help="a coupling's column, by name or by number from 1; REAL,IMAGINARY for two",
    )
    _add_input_options(scan)
    _add_search_options(scan)
    scan.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: one for each core)")
    scan.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    return parser


def _add_search_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--tol", type=float, default=DEFAULT_TOL, help="relative tolerance (default: 1e-9)")
    command.add_argument(
        "--time-budget",
        type=float,
        default=DEFAULT_TIME_BUDGET,
        metavar="SECONDS",
        help="for one hard verdict (default: 60)",
    )


def _add_input_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="a coupling, as in lambda5=0.2-0.3i"
    )
    command.add_argument(
        "--order", choices=ORDERS, default="paper", help="Gell-Mann order of Lambda, L and M"
    )


def _content(file: str) -> bytes:
    return sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if file == "-" else file_bytes(file)


def _pairs(option: str, assignments: list[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for assignment in assignments:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals and value):
            raise InputError(f"{option} {assignment!r} must have the form NAME=VALUE.")
        if pairs.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} twice.")
    return pairs


def _values(arguments: argparse.Namespace) -> dict[str, complex]:
    values = {}
    for name, text in _pairs("--set", arguments.set).items():
        try:
            values[name] = read_constant(text)
        except InputError:
            raise InputError(f"--set {name}: {text!r} is not a finite number such as 0.2-0.3i.") from None
    return values


def _analysis(arguments: argparse.Namespace) -> Analysis:
    values = _values(arguments)
    source = Source(_content(arguments.file), arguments.order, frozenset(values))
    return Analysis(source, values, arguments.tol, time_budget=arguments.time_budget)


def _check(arguments: argparse.Namespace) -> None:
    analysis = _analysis(arguments)
    nearest = nearest_real_basis(analysis.potential) if arguments.nearest else None
    print(json.dumps(answer_data(analysis, nearest)) if arguments.json else answer_text(analysis, nearest))


def _report(arguments: argparse.Namespace) -> None:
    from cp2viz.report import report_html

    analysis = _analysis(arguments)
    with replacing(arguments.output, [arguments.file]) as path:
        title = "" if arguments.file == "-" else os.path.basename(arguments.file)
        path.write_text(report_html(analysis, title), encoding="utf-8", errors="replace")
    print(f"{analysis.detection.verdict}: wrote {arguments.output}")


def _scan(arguments: argparse.Namespace) -> None:
    from threadpoolctl import threadpool_limits
    from tqdm import tqdm

    from cp2viz.scan.plan import Request
    from cp2viz.scan.run import scan
    from cp2viz.scan.workers import core_count

    if arguments.jobs is not None and arguments.jobs < 1:
        raise InputError("--jobs must be at least 1.")
    request = Request(
        potential=_content(arguments.potential) if arguments.potential else None,
        mapping=_pairs("--map", arguments.map),
        values=_values(arguments),
        order=arguments.order,
        tol=validation.tolerance(arguments.tol),
        time_budget=validation.seconds(arguments.time_budget),
    )
    bar_format = "{percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
    # A log file gets a line now and then, and a terminal a moving bar.
    interval = 0.2 if sys.stderr.isatty() else 10
    with tqdm(total=1.0, bar_format=bar_format, delay=1, mininterval=interval) as bar, threadpool_limits(1):
        summary = scan(
            arguments.table,
            arguments.output,
            request,
            inputs=[arguments.potential],
            jobs=arguments.jobs or core_count(),
            scheduler=arguments.scheduler,
            progress=lambda fraction: bar.update(min(fraction, 1) - bar.n),
        )
    print(*summary, f"Wrote {arguments.output}.", sep="\n")


def _serve(arguments: argparse.Namespace) -> None:
    from cp2viz.dashboard.server import serve

    if not 0 < arguments.port < 65536:
        raise InputError(f"The port must lie between 1 and 65535, but it is {arguments.port}.")
    serve(arguments.address, arguments.port, arguments.allow_origin, show=not arguments.no_browser)
