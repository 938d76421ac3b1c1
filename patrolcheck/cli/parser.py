"""The commands and their own flags."""

from typing import Any

from patrolcheck import __version__
from patrolcheck.cli.flags import (
    EXIT_CODES,
    Parser,
    RaisingParser,
    add_command,
    add_grid,
    add_long_run,
    add_map,
    add_map_options,
    add_objective,
    add_patrol,
    add_seed,
    add_time_limit,
    add_warm_up,
)

_OVERVIEW = """examples, in which example:NAME is a map that ships with patrolcheck:
  patrolcheck demo
  patrolcheck solve example:campus --agents 3
  patrolcheck evaluate map.graphml log.csv --speed 10
  patrolcheck COMMAND --help"""


def _patrol_commands(commands: Any) -> None:
    parser = add_command(
        commands,
        "patrols",
        "info",
        "say what was read from a map",
        "example:campus",
        "city.graphml --largest-component",
    )
    add_map(parser)

    parser = add_command(
        commands,
        "patrols",
        "simulate",
        "run Greedy-Random (Algorithm 3)",
        "example:campus --agents 3 --duration 86400 --out log.csv",
    )
    add_map(parser)
    parser.add_argument("--agents", type=int, required=True, metavar="K")
    parser.add_argument("--duration", required=True, metavar="T")
    parser.add_argument("--gamma", default="0.0001", help="the chance that a departure is late (default %(default)s)")
    parser.add_argument(
        "--lambda", dest="delay_rate", default="1", metavar="RATE", help="of the exponential delay (default 1)"
    )
    parser.add_argument("--out", required=True, metavar="LOG")
    add_seed(parser)

    parser = add_command(
        commands,
        "patrols",
        "evaluate",
        "the exact cost, the field's metrics, and every missed deadline",
        "example:campus log.csv --from 3600 --csv nodes.csv",
    )
    add_map(parser)
    add_patrol(parser)
    add_objective(parser)
    add_warm_up(parser)
    parser.add_argument("--csv", metavar="FILE", help="also write each node's metrics")
    parser.add_argument("--until", metavar="T", help="evaluate a log only up to this time")
    parser.add_argument("--margins", action="store_true", help="work out every margin, however long the patrol is")

    parser = add_command(
        commands,
        "patrols",
        "timetable",
        "each agent's round with its times, and the margins",
        "example:campus schedule.json --csv timetable.csv",
        "proof",
    )
    parser.add_argument("map", metavar="MAP|DIR", help="a map, or a certificate's folder")
    add_map_options(parser)
    add_patrol(parser, "*", "SCHEDULE")
    add_objective(parser)
    parser.add_argument("--csv", metavar="FILE", help="also write a row for each stop of each agent")

    for name, purpose, out in (
        ("discretize", "put a log's departures on a grid (Algorithm 1)", "discrete.csv"),
        ("recur", "turn a log into a recurrent schedule (Algorithms 1 and 2)", "schedule.json"),
    ):
        parser = add_command(commands, "patrols", name, purpose, f"example:campus log.csv --step 2 --out {out}")
        add_map(parser)
        add_patrol(parser)
        add_objective(parser)
        parser.add_argument("--step", required=True, metavar="D")
        parser.add_argument("--out", metavar="FILE")
        if name == "recur":
            parser.add_argument(
                "--first", action="store_true", help="the paper's first segment that recurs, not the cheapest"
            )
        else:
            parser.add_argument("--lags", metavar="CSV", help="also write each row's lag and the largest lag so far")

    parser = add_command(
        commands,
        "patrols",
        "unroll",
        "write a schedule out as a log",
        "example:campus schedule.json --until 3600 --out unrolled.csv",
    )
    add_map(parser)
    add_patrol(parser, name="SCHEDULE")
    parser.add_argument("--until", required=True, metavar="T")
    parser.add_argument("--out", required=True, metavar="LOG")

    parser = add_command(
        commands,
        "patrols",
        "convert",
        "write a map as JSON or GraphML, or a schedule as routes",
        "example:campus --out campus.graphml",
        "grid.graph schedule.json --to routes --out routes",
    )
    add_map(parser)
    add_patrol(parser, "*", "SCHEDULE")
    parser.add_argument(
        "--to", choices=["node-link", "graphml", "routes", "schedule"], help="default: by the name after --out"
    )
    parser.add_argument("--out", required=True, metavar="PATH")


def _solver_commands(commands: Any) -> None:
    parser = add_command(
        commands,
        "solver",
        "solve",
        "find the best schedule, and prove it",
        "example:depot --agents 2 --step 1 --out best.json --certificate proof",
        "example:campus --agents 3 --epsilon 0.01",
        "example:depot --fewest-agents",
    )
    add_map(parser)
    add_objective(parser)
    add_grid(parser)
    add_seed(parser)
    team = parser.add_mutually_exclusive_group(required=True)
    team.add_argument("--agents", type=int, metavar="K")
    team.add_argument("--fewest-agents", action="store_true", help="find the fewest agents that meet the deadlines")
    parser.add_argument(
        "--conflict", action="store_true", help="if infeasible, find a minimal set of deadlines that conflict"
    )
    parser.add_argument(
        "--engine",
        default="portfolio",
        help="portfolio (default), continuous, z3, cadical, search, bounds, heuristics; or several, with commas",
    )
    parser.add_argument(
        "--memory-limit", default="4GiB", metavar="SIZE", help="for the engines together, such as 500MiB (default 4GiB)"
    )
    parser.add_argument("--certificate", metavar="DIR", help="save the evidence, for `certify`")
    parser.add_argument("--out", metavar="SCHEDULE")

    parser = add_command(
        commands,
        "solver",
        "certify",
        "re-check a certificate without the engines that made it",
        "proof",
        "proof --map city.graphml --speed 10",
    )
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument("--map", help="your own copy, which must be the map that the certificate is about")
    add_map_options(parser)

    parser = add_command(
        commands,
        "solver",
        "compare",
        "set patrols beside our best schedule and lower bound",
        "example:campus log.csv schedule.json",
    )
    add_map(parser)
    add_patrol(parser)
    add_objective(parser)
    add_warm_up(parser)
    add_grid(parser)


def _claim_commands(commands: Any) -> None:
    parser = add_command(
        commands, "claims", "check", "give a verdict on each of the paper's claims", "", "--claim lemma1 --out lemma1"
    )
    parser.add_argument("--claim", action="append", metavar="ID", help="only this one; may be repeated")
    parser.add_argument(
        "--out", metavar="DIR", help="for claims.md and the SMT-LIB files (default: reports, when all claims run)"
    )
    add_seed(parser)

    parser = add_command(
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
    add_time_limit(parser, ", for each seed")
    add_long_run(parser, None, None)

    parser = add_command(commands, "claims", "replay", "re-check a counterexample, with no search", "found")
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument("--claim", metavar="FILE.py:NAME", help="run this claim on the saved case")
    parser.add_argument("--planner", metavar="P", help="make the run that explore saved again, with a fresh planner")


def _planner_commands(commands: Any) -> None:
    planner = "FILE.py:NAME, or a baseline such as conscientious_reactive, gbs or sebs"
    parser = add_command(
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
    parser.add_argument("--jitter", default="0", metavar="J", help="each hop takes its time × a factor within 1 ± J")
    add_map_options(parser)
    add_objective(parser)
    add_warm_up(parser)
    add_time_limit(parser, ", for each bound and for any one call of a planner", "10")
    add_long_run(parser, "reports/bench", None)

    parser = add_command(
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
    add_map(parser)
    add_objective(parser)
    add_time_limit(parser)


def _picture_commands(commands: Any) -> None:
    for name, purpose, examples in (
        (
            "plot",
            "draw a map, a patrol, a bound or a counterexample",
            [
                "example:campus schedule.json --out map.png",
                "example:campus log.csv --kind idleness --step 2 --out idleness.svg",
                "proof --kind bound --out why.png",
                "found --out found.pdf",
            ],
        ),
        (
            "report",
            "write one HTML file that works offline",
            ["example:campus schedule.json --out report.html", "proof --out proof.html", "--ledger --out claims.html"],
        ),
    ):
        parser = add_command(commands, "pictures", name, purpose, *examples)
        parser.add_argument(
            "map",
            metavar="MAP|DIR",
            nargs="?" if name == "report" else None,
            help="a map, or the folder of a certificate or a counterexample",
        )
        add_map_options(parser)
        add_patrol(parser, "*")
        add_objective(parser)
        parser.add_argument("--step", metavar="D", help="show a log's discrete and recurrent forms too")
        parser.add_argument("--claim", metavar="FILE.py:NAME", help="for a counterexample to a claim of your own")
        parser.add_argument(
            "--out", required=True, metavar="FILE", help=".png, .svg or .pdf" if name == "plot" else ".html"
        )
        add_time_limit(parser, ", for a lower bound", "10")
        if name == "plot":
            parser.add_argument(
                "--kind",
                choices=["map", "timeline", "idleness", "margins", "bound", "counterexample"],
                metavar="KIND",
                help="map (default), timeline, idleness, margins, bound or counterexample (default for its folder)",
            )
        else:
            parser.add_argument("--ledger", action="store_true", help="check the claims, and report on them")
            parser.add_argument("--no-bound", action="store_true", help="do not look for a lower bound")


def _study_commands(commands: Any) -> None:
    parser = add_command(
        commands,
        "studies",
        "study",
        "repeat the paper's experiment",
        "",
        "campus.graphml --speed 10 --out reports/campus",
    )
    parser.add_argument("maps", metavar="MAP", nargs="*", help="default: six stand-ins for the paper's campuses")
    add_map_options(parser)
    parser.add_argument("--duration", default="432000", metavar="T", help="default %(default)s")
    parser.add_argument("--steps", nargs="+", default=["1", "2", "3", "4", "5"], metavar="D", help="default 1 to 5")
    add_long_run(parser, "reports/study", list(range(5, 11)))

    parser = add_command(
        commands, "studies", "atlas", "solve standard maps, beside the baseline planners", "maps", "maps --verify"
    )
    parser.add_argument("maps", metavar="MAPS", help="a folder with the maps under it")
    parser.add_argument("--time-average", action="store_true", help="add cells for that objective")
    parser.add_argument("--verify", action="store_true", help="re-check the atlas in --out against the maps")
    parser.add_argument("--epsilon", default="0.01", metavar="E", help="default %(default)s")
    add_time_limit(parser, ", for each cell")
    add_long_run(parser, "reports/atlas", [1, 2, 3, 4, 6, 8])

    parser = add_command(
        commands, "studies", "sweep", "test whether a cyclic solution is always optimal", "--max-nodes 5 --weighted 10"
    )
    parser.add_argument("--max-nodes", type=int, default=7, metavar="N", help="at most 8 (default 7)")
    parser.add_argument(
        "--weighted", type=int, default=200, metavar="N", help="how many seeded weighted graphs (default 200)"
    )
    parser.add_argument(
        "--measured", type=int, default=0, metavar="N", help="how many seeded maps with measured lengths (default 0)"
    )
    parser.add_argument("--sample", type=int, metavar="N", help="take only N seeded graphs of those with unit edges")
    add_long_run(parser, "reports/sweep", [3, 4])

    parser = add_command(commands, "demo", "demo", "run the whole pipeline on the example maps", "--out reports/run")
    parser.add_argument("--out", default="reports/run", metavar="DIR", help="default %(default)s")


def build_parser() -> Parser:
    parser = RaisingParser(
        prog="patrolcheck",
        description="Check, prove and solve multi-agent patrols on graphs.",
        epilog=f"{_OVERVIEW}\n\n{EXIT_CODES}",
    )
    parser.add_argument("--version", action="version", version=f"patrolcheck {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    _patrol_commands(commands)
    _solver_commands(commands)
    _planner_commands(commands)
    _claim_commands(commands)
    _picture_commands(commands)
    _study_commands(commands)
    return parser
