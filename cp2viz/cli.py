"""The `cp2viz` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from cp2viz.errors import InputError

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
    return parser


def _serve(arguments: argparse.Namespace) -> None:
    from cp2viz.dashboard.server import serve

    if not 0 < arguments.port < 65536:
        raise InputError(f"The port must lie between 1 and 65535, but it is {arguments.port}.")
    serve(arguments.address, arguments.port, arguments.allow_origin, show=not arguments.no_browser)
