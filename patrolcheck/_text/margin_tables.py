"""A patrol's margins, as JSON and as a person reads them."""

import math
from dataclasses import dataclass
from functools import cached_property

from impl.evaluation import margins
from impl.evaluation.evaluate import Evaluation
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck._text.clocks import clock, cost_in_words
from patrolcheck._text.display import Summary, words

_MOST_WORK = 1_000_000  # Departures times agents. Past this, the margins take longer than the cost itself.
_WORK_OF_A_SMALL_TEAM = 5  # A smaller team counts as this many agents.


@dataclass(frozen=True)
class Margins:
    """On a long patrol only the slack is worked out, unless `always`."""

    patrol: Strategy | Schedule
    result: Evaluation
    objective: Objective
    span: margins.Span = margins.Span()  # noqa: RUF009
    always: bool = False

    @property
    def _affordable(self) -> bool:
        work = len(self.patrol) * max(len(self.patrol.agents), _WORK_OF_A_SMALL_TEAM)
        return self.always or work <= _MOST_WORK

    @cached_property
    def slack(self) -> list[margins.Slack]:
        return margins.slacks(self.result)

    @cached_property
    def lateness(self) -> margins.Lateness | None:
        """None if there is no deadline, or if one is missed already."""
        has_room = self.slack and self.slack[0].slack >= 0
        return margins.lateness(self.patrol, self.span) if has_room and self._affordable else None

    @cached_property
    def losses(self) -> list[margins.Loss] | None:
        return margins.losses(self.patrol, self.objective, self.span) if self._affordable else None

    def summary(self) -> Summary:
        return {
            "slack": [row._asdict() for row in self.slack],
            "lateness": None if self.lateness is None else self.lateness._asdict(),
            "if_lost": None if self.losses is None else [loss._asdict() for loss in self.losses],
        }

    def _lateness_in_words(self) -> str:
        if self.lateness is None:
            return "not at all: a deadline is missed already" if self.slack[0].slack < 0 else "not worked out"
        allowed, agent, node = self.lateness
        if allowed == math.inf:
            return "any amount: the others cover for it"
        return f"{clock(self.patrol.map, allowed, down=True)}; past that, agent {words(agent)} can miss {words(node)}"

    def _loss_rows(self) -> list[Summary]:
        """Agents whose loss has the same effect share a row."""
        groups: dict[margins.Loss, list[str]] = {}
        for loss in self.losses or ():
            groups.setdefault(loss._replace(agent=""), []).append(loss.agent)
        rows = []
        for loss, agents in groups.items():
            row: Summary = {"agent": agents, "cost": cost_in_words(self.patrol.map, self.objective, loss.cost)}
            if self.slack:
                row["deadlines_missed"] = loss.deadlines_missed
            row["nodes_unvisited"] = loss.nodes_unvisited
            rows.append(row)
        return rows

    def brief(self) -> Summary:
        map = self.patrol.map
        brief: Summary = {}
        if self.slack:
            brief["one agent may be late by"] = self._lateness_in_words()
            brief["slack, the tightest first"] = [
                {
                    "node": row.node,
                    "deadline": clock(map, row.deadline),
                    "worst_idleness": clock(map, row.worst_idleness) if row.slack > -math.inf else "never visited",
                    "slack": clock(map, row.slack, down=True),
                }
                for row in self.slack
            ]
        if self.losses is None:
            return brief | {"if one agent is lost": "not worked out for a patrol this long: pass --margins"}
        return brief | {"if one agent is lost, and the others keep their times": self._loss_rows()}
