"""Each shape of file that a release could read is read the same today."""

import pytest

import patrolcheck as pc
from tests.promises.readings import SHAPES, as_recorded, read_shape, shapes
from tests.promises.running import recorded, releases

READ = {release: recorded(release, "shapes") for release in releases()}

# What 2ce726a read wrongly, and 5be6716 rightly.
CORRECTED = {
    "maps/csv-bidirectional-column.csv": "the column was ignored",
    "maps/csv-both-ways-listed.csv": "with --undirected, both directions got the shorter time",
    "maps/csv-gephi-type.csv": "the column was ignored",
    "maps/gexf-mixed.gexf": "it was taken for SimPatrol's, so every edge ran both ways",
    "maps/node-link-float-ids.json": "nodes had other names than in networkx. The old ones still serve in patrols",
    "maps/node-link-float-tuple-ids.json": "the same",
    "maps/simpatrol-priorities.xml": "priorities were ignored",
    "maps/sumo-footpath.net.xml": "cars drove on footpaths",
    "maps/sumo-pavement-first.net.xml": "cars drove at the pavement's speed",
    "maps/tsplib-critical-times.npcc": "the deadlines were ignored",
    "maps/tsplib-exact-half.tsp": "floats rounded an exact half down",
    "maps/tsplib-geo.tsp": "minutes of arc were drawn as decimals",
    "patrols/idleness-log-with-first-visits.csv": "each node's first visit was missing",
    "patrols/route-count-leaves-out-the-return": "it was not driven as patrolling_sim drives it",
    "patrols/route-count-too-low": "the same",
    "patrols/route-not-closed": "the same",
}
# What 2ce726a read by leaving out a part in silence. Since 5be6716 the error names the cause.
REFUSED = {
    "maps/xgmml-directed.xml": "XGMML",
    "maps/xgmml-with-values.xml": "XGMML",
    "node-tables/degrees-in-words.csv": "could be a decimal or thousands",
}
EXCUSED = {("2ce726a", name) for name in CORRECTED | REFUSED}


@pytest.mark.parametrize("name", sorted(set(shapes()) - REFUSED.keys()))
def test_a_shape_is_read_as_each_release_read_it(name):
    records = [read[name] for release, read in READ.items() if name in read and (release, name) not in EXCUSED]
    assert records, "no release has read it: record them again"
    reading = read_shape(name)
    assert [as_recorded(reading, record) for record in records] == records


def test_no_recorded_shape_is_gone():
    assert {name for read in READ.values() for name in read} <= set(shapes())


@pytest.mark.parametrize("name", CORRECTED)
def test_each_correction_was_released(name):
    first = READ["2ce726a"][name]
    assert as_recorded(READ["5be6716"][name], first) != first


@pytest.mark.parametrize(("name", "cause"), REFUSED.items())
def test_what_would_be_read_wrongly_is_refused(name, cause):
    assert name not in READ["5be6716"]
    with pytest.raises(pc.InputError, match=cause):
        read_shape(name)


@pytest.mark.parametrize("name", ["node-link-float-ids.json", "node-link-float-tuple-ids.json"])
def test_a_node_is_still_found_by_its_old_name(name):
    map = pc.read_map(SHAPES / "maps" / name)
    assert [map.index(old) for old in READ["2ce726a"][f"maps/{name}"]["nodes"]] == [0, 1]


def test_a_time_unit_that_is_not_ours_is_named():
    with pytest.warns(UserWarning, match="'time_unit' is not used"):
        assert pc.read_map(SHAPES / "maps" / "node-link-own-time-unit.json").time_unit is None


@pytest.mark.parametrize("name", ["map_a.xml", "map_city_traffic.xml"])
def test_simpatrols_own_maps_are_read_whatever_their_label(data, saved, name):
    path = data / "simpatrol" / name
    relabelled = saved(path.read_text().replace('<graph label="', '<graph label="directed-xgmml-', 1))
    assert pc.read_map(relabelled) == pc.read_map(path)
