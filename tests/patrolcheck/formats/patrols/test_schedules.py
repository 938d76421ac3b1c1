from hypothesis import given

import patrolcheck.planners
from impl.model.schedule import Schedule
from properties.search.generators import schedules


@given(schedules())
def test_schedules_round_trip(tmp_path_factory, schedule):
    patrolcheck.write(schedule, path := tmp_path_factory.mktemp("schedule") / "schedule.json")
    found = patrolcheck.read_patrol(schedule.map, path)
    assert isinstance(found, Schedule)
    assert found == schedule
