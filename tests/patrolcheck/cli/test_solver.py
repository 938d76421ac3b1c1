"""`solve`, `certify` and `compare`, as a user runs them."""


def test_solve_certify_and_compare(cli):
    outputs = "--out", "best.json", "--certificate", "proof"
    code, best = cli("solve", "example:depot", "--agents", 2, "--step", 1, "--time-limit", 300, *outputs)
    assert (code, best["status"], best["cost"], best["step"]) == (0, "optimal", best["lower_bound"], "1")
    assert cli("certify", "proof")[1]["valid"]
    assert cli("evaluate", "example:depot", "best.json")[1]["cost"] == best["cost"]
    cli("simulate", "example:depot", "--agents", 2, "--duration", 500, "--out", "log.csv")
    code, late = cli("evaluate", "example:depot", "log.csv")
    assert code == 1
    assert late["deadline_violations"][0].keys() == {"node", "deadline", "idleness", "since", "until"}
    _, compared = cli("compare", "example:depot", "log.csv", "best.json", "--step", 1, "--time-limit", 300)
    log, schedule = compared["results"]
    assert log["ratio_to_best"] > schedule["ratio_to_best"] == 1


def test_too_few_agents_have_a_conflict_and_the_fewest_are_found(cli):
    code, none = cli("solve", "example:depot", "--agents", 1, "--conflict", "--time-limit", 300)
    assert (code, none["status"], len(none["conflict"]), none["conflict_minimal"]) == (1, "infeasible", 2, True)
    assert cli("solve", "example:depot", "--fewest-agents", "--time-limit", 300)[1]["agents"] == 2


def test_no_answer_in_time_has_its_own_exit_code(cli):
    assert cli("solve", "example:depot", "--agents", 2, "--engine", "bounds", "--time-limit", 0.001)[0] == 3
