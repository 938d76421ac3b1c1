"""The commands and their flags."""

import argparse
from typing import Any, NoReturn

from patrolcheck import __version__

Parser = argparse.ArgumentParser

_EXIT_CODES = """exit codes: 0 fine; 1 a negative finding (a counterexample, a missed deadline, infeasible, a rejected
certificate, an unexpected verdict); 2 bad input; 3 no answer within the limits; 130 interrupted"""

_OVERVIEW = """examples:
  patrolcheck demo                                   the whole pipeline, on maps that ship with it
  patrolcheck solve example:campus --agents 3        example:NAME works wherever a map does
  patrolcheck evaluate map.graphml log.csv --speed 10
  patrolcheck COMMAND --help"""


class UsageError(Exception):
    pass


class _Parser(Parser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}. See `{self.prog} --help`")


def _reading(parser: Parser, speed: str | None = "1") -> None:
    group = parser.add_argument_group("reading the map")
    group.add_argument("--speed", default=speed, help="travel time is length ÷ speed (default 1)")
    group.add_argument(
        "--weight", metavar="NAME", help="the edge attribute that holds the length, or a number for every edge"
    )
    group.add_argument("--largest-component", action="store_true", help="keep only the largest strongly connected part")
    group.add_argument("--undirected", action="store_true", help="every edge runs both ways")
    group.add_argument("--nodes", metavar="CSV", help="a table of id, importance, deadline, x and y")
    group.add_argument(
        "--format", help="node-link, m2bench, graphml, sumo, simpatrol, graph, tsplib or csv (default: by content)"
    )
    group.add_argument(
        "--resolution", default="0.000001", help="what divided or noisy values are rounded to (default %(default)s)"
    )
    group.add_argument("--encoding", help="for text that is neither Unicode nor Windows-1252")


def _map(parser: Parser) -> None:
    parser.add_argument("map", metavar="MAP")
    _reading(parser)


def _patrol(parser: Parser, count: str = "+", name: str = "PATROL") -> None:
    parser.add_argument("patrol", metavar=name, nargs=count, help="a log, a schedule, or one route file for each robot")
    parser.add_argument(
        "--patrol-format", help="strategy, idleness-log, visit-log, schedule or route (default: by content)"
    )


def _objective(parser: Parser) -> None:
    parser.add_argument(
        "--objective",
        default="max",
        help="max (default), weighted-max, average (the peak of the mean), "
        "norm:P, time-average or weighted-time-average",
    )
    parser.add_argument("--scale", default="1", metavar="C", help="the factor C of norm:P")


def _warm_up(parser: Parser) -> None:
    parser.add_argument(
        "--from",
        dest="since",
        metavar="T",
        help="leave out the warm-up before T. Idleness built up by then still counts",
    )


def _seed(parser: Parser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="default 0")


def _limits(parser: Parser, of: str = "", seconds: str = "60") -> None:
    parser.add_argument("--time-limit", default=seconds, metavar="S", help=f"in seconds{of} (default {seconds})")


def _jobs(parser: Parser) -> None:
    parser.add_argument("--jobs", type=int, metavar="N", help="how many processes (default: all cores)")


def _grid(parser: Parser) -> None:
    parser.add_argument("--step", metavar="D", help="departures are multiples of D")
    parser.add_argument(
        "--epsilon", metavar="E", help="choose the step, and stop within 1 + E of the continuous optimum"
    )
    _limits(parser)
    _jobs(parser)


def _long_run(parser: Parser, out: str | None, teams: list[int] | None) -> None:
    if teams:
        parser.add_argument("--agents", type=int, nargs="+", default=teams, metavar="K", help="default %(default)s")
    parser.add_argument("--out", default=out, metavar="DIR", help=f"default {out or 'counterexamples/CLAIM'}")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run the tasks on this Dask scheduler")
    parser.add_argument("--retry", action="store_true", help="run again the tasks that crashed or timed out")
    _seed(parser)
    _jobs(parser)


def _command(commands: Any, module: str, name: str, does: str, *examples: str) -> Parser:
    lines = "".join(f"  patrolcheck {name} {example}\n" for example in examples)
    parser: Parser = commands.add_parser(
        name,
        help=does,
        description=does,
        epilog=f"examples:\n{lines}\n{_EXIT_CODES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(module=module)
    return parser


def _patrol_commands(commands: Any) -> None:
    _map(
        _command(
            commands,
            "patrols",
            "info",
            "say what was read from a map",
            "example:campus",
            "city.graphml --largest-component",
        )
    )

    parser = _command(
        commands,
        "patrols",
        "simulate",
        "run Greedy-Random (Algorithm 3)",
        "example:campus --agents 3 --duration 86400 --out log.csv",
    )
    _map(parser)
    parser.add_argument("--agents", type=int, required=True, metavar="K")
    parser.add_argument("--duration", required=True, metavar="T")
    parser.add_argument("--gamma", default="0.0001", help="the chance that a departure is late (default %(default)s)")
    parser.add_argument(
        "--lambda", dest="delay_rate", default="1", metavar="RATE", help="of the exponential delay (default 1)"
    )
    parser.add_argument("--out", required=True, metavar="LOG")
    _seed(parser)

    parser = _command(
        commands,
        "patrols",
        "evaluate",
        "the exact cost, the field's metrics, and every missed deadline",
        "example:campus log.csv --from 3600 --csv nodes.csv",
    )
    for add in (_map, _patrol, _objective, _warm_up):
        add(parser)
    parser.add_argument("--csv", metavar="FILE", help="also write each node's metrics")
    parser.add_argument("--until", metavar="T", help="evaluate a log only up to this time")

    for name, does, out in (
        ("discretize", "put a log's departures on a grid (Algorithm 1)", "discrete.csv"),
        ("recur", "turn a log into a recurrent schedule (Algorithms 1 and 2)", "schedule.json"),
    ):
        parser = _command(commands, "patrols", name, does, f"example:campus log.csv --step 2 --out {out}")
        for add in (_map, _patrol, _objective):
            add(parser)
        parser.add_argument("--step", required=True, metavar="D")
        parser.add_argument("--out", metavar="FILE")
        if name == "recur":
            parser.add_argument(
                "--first", action="store_true", help="the paper's first segment that recurs, not the cheapest"
            )
        else:
            parser.add_argument("--lags", metavar="CSV", help="also write each row's lag and the largest lag so far")

    parser = _command(
        commands,
        "patrols",
        "unroll",
        "write a schedule out as a log",
        "example:campus schedule.json --until 3600 --out unrolled.csv",
    )
    _map(parser)
    _patrol(parser, name="SCHEDULE")
    parser.add_argument("--until", required=True, metavar="T")
    parser.add_argument("--out", required=True, metavar="LOG")

    parser = _command(
        commands,
        "patrols",
        "convert",
        "write a map as JSON or GraphML, or a schedule as routes",
        "example:campus --out campus.graphml",
        "grid.graph schedule.json --to routes --out routes",
    )
    _map(parser)
    _patrol(parser, "*", "SCHEDULE")
    parser.add_argument(
        "--to", choices=["node-link", "graphml", "routes", "schedule"], help="default: by the name after --out"
    )
    parser.add_argument("--out", required=True, metavar="PATH")


def _solver_commands(commands: Any) -> None:
    parser = _command(
        commands,
        "solver",
        "solve",
        "find the best schedule, and prove it",
        "example:depot --agents 2 --step 1 --out best.json --certificate proof",
        "example:campus --agents 3 --epsilon 0.01",
        "example:depot --fewest-agents",
    )
    for add in (_map, _objective, _grid, _seed):
        add(parser)
    team = parser.add_mutually_exclusive_group(required=True)
    team.add_argument("--agents", type=int, metavar="K")
    team.add_argument("--fewest-agents", action="store_true", help="find the fewest agents that meet the deadlines")
    parser.add_argument(
        "--conflict", action="store_true", help="if infeasible, find a minimal set of deadlines that conflict"
    )
    parser.add_argument(
        "--engine",
        default="portfolio",
        help="portfolio (default), z3, cadical, search, bounds, heuristics; or several, with commas",
    )
    parser.add_argument(
        "--memory-limit", default="4GiB", metavar="SIZE", help="for the engines together, such as 500MiB (default 4GiB)"
    )
    parser.add_argument("--certificate", metavar="DIR", help="save the evidence, for `certify`")
    parser.add_argument("--out", metavar="SCHEDULE")

    parser = _command(commands, "solver", "certify", "re-check a certificate without the engines that made it", "proof")
    parser.add_argument("folder", metavar="DIR")

    parser = _command(
        commands,
        "solver",
        "compare",
        "set patrols beside our best schedule and lower bound",
        "example:campus log.csv schedule.json",
    )
    for add in (_map, _patrol, _objective, _warm_up, _grid):
        add(parser)


def _claim_commands(commands: Any) -> None:
    parser = _command(
        commands, "claims", "check", "give a verdict on each of the paper's claims", "", "--claim lemma1 --out lemma1"
    )
    parser.add_argument("--claim", action="append", metavar="ID", help="only this one; may be repeated")
    parser.add_argument(
        "--out", metavar="DIR", help="for claims.md and the SMT-LIB files (default: reports, when all claims run)"
    )
    _seed(parser)

    parser = _command(
        commands,
        "claims",
        "hunt",
        "look for a counterexample from scratch",
        "table-epsilon --out found",
        "my_planner.py:claim --seeds 8",
    )
    parser.add_argument("claim", metavar="CLAIM|FILE.py:NAME")
    parser.add_argument("--seeds", type=int, metavar="N", help="hunt with N seeds from --seed on, as a resumable run")
    parser.add_argument(
        "--worst", action="store_true", help="use all the time to raise observed ÷ promised, and save the worst case"
    )
    _limits(parser, ", for each seed")
    _long_run(parser, None, None)

    parser = _command(commands, "claims", "replay", "re-check a counterexample, with no search", "found")
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument("--claim", metavar="FILE.py:NAME", help="run this claim on the saved case")


def _planner_commands(commands: Any) -> None:
    planner = "FILE.py:NAME, or a baseline such as conscientious_reactive, gbs or sebs"
    parser = _command(
        commands,
        "studies",
        "bench",
        "run planners on maps, beside the best schedule and the lower bound",
        "example:campus --planner sebs --planner mine.py:Mine --agents 2 4 --seeds 10 --from 5000 --out bench",
    )
    parser.add_argument("maps", metavar="MAP", nargs="+")
    parser.add_argument("--planner", action="append", required=True, metavar="P", help=f"{planner}; may be repeated")
    parser.add_argument("--agents", type=int, nargs="+", required=True, metavar="K")
    parser.add_argument("--seeds", type=int, default=10, metavar="N", help="from --seed on (default 10)")
    parser.add_argument("--duration", metavar="T", help="of each run (default: 16 times the edges' total length)")
    for add in (_reading, _objective, _warm_up):
        add(parser)
    _limits(parser, ", for each bound and for any one call of a planner", "10")
    _long_run(parser, "reports/bench", None)

    parser = _command(
        commands,
        "claims",
        "explore",
        "prove that an online planner keeps the cost within a limit for ever, or find its worst cost",
        "example:depot --planner conscientious_reactive --agents 2",
        "example:depot --planner mine.py:Mine --agents 2 --within 20 --out run",
    )
    parser.add_argument("--planner", required=True, metavar="P", help=planner)
    parser.add_argument("--agents", type=int, required=True, metavar="K")
    parser.add_argument("--within", metavar="B", help="the limit (default: find the worst cost)")
    parser.add_argument("--start", nargs="+", metavar="NODE", help="one for each agent (default: every placement)")
    parser.add_argument("--max-states", type=int, default=1_000_000, metavar="N", help="default %(default)s")
    parser.add_argument(
        "--out", metavar="DIR", help="for the worst run (default, if refuted: counterexamples/stays-within)"
    )
    for add in (_map, _objective, _limits):
        add(parser)


def _picture_commands(commands: Any) -> None:
    for name, does, examples in (
        (
            "plot",
            "draw a map, a patrol or a counterexample",
            [
                "example:campus schedule.json --out map.png",
                "example:campus log.csv --kind idleness --step 2 --out idleness.svg",
                "found --out found.pdf",
            ],
        ),
        (
            "report",
            "write one HTML file that works offline",
            ["example:campus schedule.json --out report.html", "found --out found.html", "--ledger --out claims.html"],
        ),
    ):
        parser = _command(commands, "pictures", name, does, *examples)
        parser.add_argument(
            "map",
            metavar="MAP|DIR",
            nargs="?" if name == "report" else None,
            help="a map, or a counterexample's folder",
        )
        _reading(parser)
        _patrol(parser, "*")
        _objective(parser)
        parser.add_argument("--step", metavar="D", help="show a log's discrete and recurrent forms too")
        parser.add_argument("--claim", metavar="FILE.py:NAME", help="for a counterexample to a claim of your own")
        parser.add_argument(
            "--out", required=True, metavar="FILE", help=".png, .svg or .pdf" if name == "plot" else ".html"
        )
        if name == "plot":
            parser.add_argument(
                "--kind",
                choices=["map", "timeline", "idleness", "counterexample"],
                help="default: map, or counterexample for a folder",
            )
        else:
            parser.add_argument("--ledger", action="store_true", help="check the claims, and report on them")


def _study_commands(commands: Any) -> None:
    parser = _command(
        commands,
        "studies",
        "study",
        "repeat the paper's experiment",
        "",
        "campus.graphml --speed 10 --out reports/campus",
    )
    parser.add_argument("maps", metavar="MAP", nargs="*", help="default: six stand-ins for the paper's campuses")
    _reading(parser)
    parser.add_argument("--duration", default="432000", metavar="T", help="default %(default)s")
    parser.add_argument("--steps", nargs="+", default=list("12345"), metavar="D", help="default 1 to 5")
    _long_run(parser, "reports/study", list(range(5, 11)))

    parser = _command(
        commands, "studies", "atlas", "solve standard maps, beside the baseline planners", "maps", "maps --verify"
    )
    parser.add_argument("maps", metavar="MAPS", help="a folder with patrolling_sim's .graph and M2Bench's .json maps")
    parser.add_argument("--verify", action="store_true", help="re-check the atlas in --out against the maps")
    parser.add_argument("--epsilon", default="0.01", metavar="E", help="default %(default)s")
    _limits(parser, ", for each cell")
    _long_run(parser, "reports/atlas", [1, 2, 3, 4, 6, 8])

    parser = _command(
        commands, "studies", "sweep", "test whether a cyclic solution is always optimal", "--max-nodes 5 --weighted 10"
    )
    parser.add_argument("--max-nodes", type=int, default=7, metavar="N", help="default 7")
    parser.add_argument(
        "--weighted", type=int, default=200, metavar="N", help="how many seeded weighted graphs (default 200)"
    )
    _long_run(parser, "reports/sweep", [3, 4])

    parser = _command(commands, "demo", "demo", "run the whole pipeline on the example maps", "--out reports/run")
    parser.add_argument("--out", default="reports/run", metavar="DIR", help="default %(default)s")


def build_parser() -> Parser:
    parser = _Parser(
        prog="patrolcheck",
        description="Check, prove and solve multi-agent patrols on graphs.",
        epilog=f"{_OVERVIEW}\n\n{_EXIT_CODES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"patrolcheck {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    groups = _patrol_commands, _solver_commands, _planner_commands, _claim_commands, _picture_commands, _study_commands
    for add in groups:
        add(commands)
    return parser
