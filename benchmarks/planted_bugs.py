"""Realistic bugs, each a small change to the text of one planner in `sound_planners.py`.

All were chosen before the hunt's ranges were, and none has been changed or dropped for being missed.
"""

from pathlib import Path
from typing import NamedTuple

from patrolcheck import claims, generators

SOURCE = Path(__file__).with_name("sound_planners.py").read_text()
PLANNERS = ("Rotor", "Greedy", "Counting", "Dispatcher", "Districts", "DoubleTree")


class Bug(NamedTuple):
    planner: str
    name: str
    changes: dict[str, str]


_PICK = "key=lambda v: now.idleness[v] / now.neighbours[v]"
_RELAX = "if so_far + time < distance.get(neighbour, math.inf):"
_CUTS = "[len(nodes) * agent // agents for agent in range(agents + 1)]"

BUGS = (
    Bug("Rotor", "one turn for all nodes", {"get(now.node, 0)": "get(0, 0) % len(ways)", "turn[now.node]": "turn[0]"}),
    Bug("Rotor", "at most four ways", {"list(now.neighbours)\n        turn": "list(now.neighbours)[:4]\n        turn"}),
    Bug("Rotor", "a turn of three bits", {"(turn + 1) % len(ways)": "(turn + 1) % len(ways) & 7"}),
    Bug(
        "Rotor",
        "nodes told by first letter",
        {"get(now.node, 0)": "get(now.node[0], 0)", "turn[now.node]": "turn[now.node[0]]"},
    ),
    Bug(
        "Rotor",
        "long edges left out",
        {"ways = list(now.neighbours)": "ways = [v for v, t in now.neighbours.items() if t < 50]"},
    ),
    Bug("Greedy", "no way out of a leaf", {"options or list(now.neighbours)": "options"}),
    Bug("Greedy", "room for two agents", {"[None] * problem.agents": "[None, None]"}),
    Bug("Greedy", "room for four agents", {"[None] * problem.agents": "[None] * 4"}),
    Bug("Greedy", "never turns back", {" or now.idleness[v] > overdue": ""}),
    Bug("Greedy", "whole travel times", {_PICK: "key=lambda v: now.idleness[v] / int(now.neighbours[v])"}),
    Bug("Greedy", "idleness capped at 100", {_PICK: "key=lambda v: min(now.idleness[v], 100) / now.neighbours[v]"}),
    Bug(
        "Greedy",
        "the time back, not there",
        {_PICK: "key=lambda v: now.idleness[v] / now.problem.map.neighbours[now.problem.map.index(v)][now.node]"},
    ),
    Bug("Counting", "1000 for infinity", {"self.counts, np.inf)": "self.counts, 1000)"}),
    Bug(
        "Counting",
        "counts of one byte",
        {"np.int64": "np.uint8", "self.counts[chosen] += 1": "self.counts[chosen] = int(self.counts[chosen]) + 1"},
    ),
    Bug(
        "Counting",
        "room for 16 nodes",
        {"np.zeros(len(problem.map.nodes),": "np.zeros(min(len(problem.map.nodes), 16),"},
    ),
    Bug("Counting", "an edge is under 100", {"np.isfinite(now.arrays.travel_times)": "now.arrays.travel_times < 100"}),
    Bug("Counting", "a pause that turns negative", {"min(crowd, 1)": "crowd and 2 - crowd"}),
    Bug(
        "Dispatcher",
        "one route for all agents",
        {"self.routes.get(now.agent)": "self.routes.get(0)", "self.routes[now.agent]": "self.routes[0]"},
    ),
    Bug("Dispatcher", "999 for infinity", {"distance.get(neighbour, math.inf)": "distance.get(neighbour, 999)"}),
    Bug(
        "Dispatcher",
        "routes of six hops at most",
        {"while before[nodes[-1]] != source:": "while before[nodes[-1]] != source and len(nodes) < 6:"},
    ),
    Bug(
        "Dispatcher",
        "paths searched from the goal",
        {
            "route(map, now.node, self.goals[now.agent])": (
                "[self.goals[now.agent], *route(map, self.goals[now.agent], now.node)[:0:-1]]"
            )
        },
    ),
    Bug(
        "Dispatcher",
        "goals within 20 only",
        {
            "max(free, key=now.idleness.get)": (
                "max(free, key=lambda v: (shortest_paths(map, now.node)[0][v] <= 20, now.idleness[v]))"
            )
        },
    ),
    Bug("Districts", "the remainder dropped", {_CUTS: "[len(nodes) // agents * agent for agent in range(agents + 1)]"}),
    Bug(
        "Districts",
        "sizes rounded up",
        {_CUTS: "[math.ceil(len(nodes) / agents) * agent for agent in range(agents + 1)]"},
    ),
    Bug("Districts", "eight nodes to a district", {"cuts[agent + 1]])": "cuts[agent + 1]], maxlen=8)"}),
    Bug(
        "DoubleTree",
        "a direct edge beats a detour",
        {
            "        return route(now.problem.map, now.node, self.order": (
                "        if self.order[self.next] in now.neighbours:\n"
                "            return self.order[self.next]\n"
                "        return route(now.problem.map, now.node, self.order"
            )
        },
    ),
    Bug("DoubleTree", "fewest hops, not least time", {_RELAX: "time = 1\n            " + _RELAX}),
    Bug("DoubleTree", "the first way found is kept", {_RELAX: "if neighbour not in distance:"}),
    Bug("DoubleTree", "breadth first", {"stack.pop())": "stack.pop(0))"}),
    Bug("DoubleTree", "the longest edge first", {"min(edges)": "max(edges)"}),
)


def claim_about(planner, changes=()):
    """What the sound planner satisfies, with no range set that it does not need."""
    source = SOURCE
    for old, new in dict(changes).items():
        assert old in source, old
        source = source.replace(old, new)
    exec(compile(source, "planted.py", "exec"), names := {"__name__": "planted"})
    if planner == "DoubleTree":
        return claims.within_factor(names[planner], 2, generators.problems(max_agents=1, symmetric=True))
    return claims.starves_no_node(names[planner])
