"""The `cp2viz` command."""

import argparse
import json
import sys
from collections.abc import Sequence
from importlib.metadata import version

from cp2viz.detection.decision import DEFAULT_TIME_BUDGET, DEFAULT_TOL, detect
from cp2viz.detection.nearest import nearest_real_basis
from cp2viz.display.plain import answer_data, answer_text
from cp2viz.errors import InputError
from cp2viz.readers.json_file import load

BAD_INPUT, INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        arguments.run(arguments)
    except InputError as error:
        print(f"cp2viz: {str(error).splitlines()[0]}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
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
    check.add_argument("file", metavar="FILE")
    _add_search_options(check)
    check.add_argument("--nearest", action="store_true", help="also search for the nearest real basis")
    check.add_argument("--json", action="store_true", help="print the verdict and certificate as JSON")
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


def _check(arguments: argparse.Namespace) -> None:
    potential = load(arguments.file)
    detection = detect(potential, arguments.tol, time_budget=arguments.time_budget)
    nearest = nearest_real_basis(potential) if arguments.nearest else None
    print(json.dumps(answer_data(detection, nearest)) if arguments.json else answer_text(detection, nearest))


def _serve(arguments: argparse.Namespace) -> None:
    from cp2viz.dashboard.server import serve

    if not 0 < arguments.port < 65536:
        raise InputError(f"The port must lie between 1 and 65535, but it is {arguments.port}.")
    serve(arguments.address, arguments.port, arguments.allow_origin, show=not arguments.no_browser)
