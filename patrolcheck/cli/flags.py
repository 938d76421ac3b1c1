"""The flags that several commands share."""

import argparse
from textwrap import fill, wrap
from typing import Any, NoReturn

from patrolcheck.formats.names import MAP_FORMATS, PATROL_FORMATS

Parser = argparse.ArgumentParser

_WIDTH = 78
EXIT_CODES = fill(
    "exit codes: 0 fine; 1 a negative finding (a counterexample, a missed deadline, infeasible, a rejected "
    "certificate, an unexpected verdict); 2 bad input; 3 no answer within the limits; 130 interrupted",
    _WIDTH,
)


class UsageError(Exception):
    """The command line itself is wrong."""


class RaisingParser(Parser):
    """Raises `UsageError` where argparse would print and exit."""

    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=_Formatter, **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}. See `{self.prog} --help`")


def add_map_options(parser: Parser) -> None:
    group = parser.add_argument_group("reading the map")
    group.add_argument("--speed", default="1", help="travel time is length ÷ speed: 2, 1.4m/s or 5km/h (default 1)")
    group.add_argument(
        "--time-unit", metavar="UNIT", help="of travel times, such as s, min or h. Other times are converted to it"
    )
    group.add_argument(
        "--weight",
        metavar="NAME",
        help="the edge attribute that holds the length; straight-line, between coordinates; or a number for every edge",
    )
    group.add_argument("--merge-nodes", action="store_true", help="make one node of those at distance 0")
    group.add_argument("--vehicle", metavar="CLASS", help="keep the SUMO edges open to this class (default passenger)")
    group.add_argument("--largest-component", action="store_true", help="keep only the largest strongly connected part")
    group.add_argument("--undirected", action="store_true", help="every edge runs both ways")
    group.add_argument("--nodes", metavar="FILE", help="a table of id, importance, deadline and coordinates")
    group.add_argument("--format", help=f"{', '.join(MAP_FORMATS)} (default: by content)")
    group.add_argument(
        "--resolution", default="0.000001", help="what divided or noisy values are rounded to (default %(default)s)"
    )
    group.add_argument("--encoding", help="for text that is neither Unicode nor Windows-1252")


def add_map(parser: Parser) -> None:
    parser.add_argument("map", metavar="MAP")
    add_map_options(parser)


def add_patrol(parser: Parser, count: str = "+", name: str = "PATROL") -> None:
    parser.add_argument(
        "patrol", metavar=name, nargs=count, help="a log, a schedule, or one route or tour for each robot"
    )
    parser.add_argument("--patrol-format", help=f"{', '.join(PATROL_FORMATS)} (default: by content)")
    parser.add_argument("--run", type=int, metavar="N", help="which one, from 1, of a log that holds several runs")
    parser.add_argument(
        "--as-recorded", action="store_true", help="take a log's times as they are, travel noise and all"
    )


def add_objective(parser: Parser) -> None:
    parser.add_argument(
        "--objective",
        help="max (default), weighted-max, average (the peak of the mean), "
        "norm:P, time-average or weighted-time-average",
    )
    parser.add_argument("--scale", default="1", metavar="C", help="the factor C of norm:P")


def add_warm_up(parser: Parser) -> None:
    parser.add_argument(
        "--from",
        dest="since",
        metavar="T",
        help="leave out the warm-up before T. Idleness built up by then still counts",
    )


def add_seed(parser: Parser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="default 0")


def add_time_limit(parser: Parser, applies_to: str = "", default: str = "60") -> None:
    parser.add_argument(
        "--time-limit", default=default, metavar="S", help=f"in seconds{applies_to} (default {default})"
    )


def add_jobs(parser: Parser) -> None:
    parser.add_argument("--jobs", type=int, metavar="N", help="how many processes (default: all cores)")


def add_grid(parser: Parser) -> None:
    parser.add_argument("--step", metavar="D", help="departures are multiples of D")
    parser.add_argument(
        "--epsilon", metavar="E", help="choose the step, and stop within 1 + E of the continuous optimum"
    )
    add_time_limit(parser)
    add_jobs(parser)


def add_long_run(parser: Parser, out: str | None, teams: list[int] | None) -> None:
    if teams:
        parser.add_argument("--agents", type=int, nargs="+", default=teams, metavar="K", help="default %(default)s")
    parser.add_argument("--out", default=out, metavar="DIR", help=f"default {out or 'counterexamples/CLAIM'}")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run the tasks on this Dask scheduler")
    parser.add_argument("--retry", action="store_true", help="run again the tasks that crashed or timed out")
    parser.add_argument(
        "--resume",
        action="store_true",
        help="reuse finished tasks even if they ran your code, which must not have changed",
    )
    add_seed(parser)
    add_jobs(parser)


def _example(command: str) -> str:
    lines = wrap(command, _WIDTH - 2, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False)
    return " \\\n".join(lines) + "\n"


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def _split_lines(self, text: str, width: int) -> list[str]:
        return wrap(text, width, break_on_hyphens=False, break_long_words=False)


def add_command(commands: Any, module: str, name: str, purpose: str, *examples: str) -> Parser:
    """The command is run by the function `name` of `patrolcheck.cli.MODULE`, which is imported only then."""
    lines = "".join(_example(f"patrolcheck {name} {example}") for example in examples)
    parser: Parser = commands.add_parser(
        name,
        help=purpose,
        description=fill(purpose, _WIDTH),
        epilog=f"examples:\n{lines}\n{EXIT_CODES}",
        allow_abbrev=False,
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(module=module)
    return parser
