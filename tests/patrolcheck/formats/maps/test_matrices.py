import pytest

from patrolcheck import read_map
from tests.patrolcheck.formats.support import named, warnings_are_errors

pytestmark = warnings_are_errors

ONE_WAY = {"ab": 1, "ac": 2.5, "ba": 3, "bc": 4, "ca": 5, "cb": 6}
TWO_WAY = ONE_WAY | {"ba": 1, "ca": 2.5, "cb": 4}


@pytest.mark.parametrize(
    ("text", "names", "lengths"),
    [
        ("0 1 2.5\n3 0 4\n5 6 0\n", "012", ONE_WAY),
        ("3\n9999\t1\t2.5\n3\t9999\t4\n5\t6\t9999", "012", ONE_WAY),
        ("Distances\n;a;b;c\na;0;1;2,5\nb;3;0;4\nc;5;6;0\n", "abc", ONE_WAY),
        (",x,y,z\nx,,1,2.5\ny,3,,4\nz,5,6,\n", "xyz", ONE_WAY),
        ("from/to,u,v,w\nu,-,1,2.5\nv,3,-,4\nw,5,6,-\n", "uvw", ONE_WAY),
        (",0,1,2\n0,0,1,2.5\n1,3,0,4\n2,5,6,0\n", "012", ONE_WAY),
        (",C,a,b\na,2.5,0,1\nb,4,3,0\nc,0,5,6\n", "abc", ONE_WAY),
        ("a,b,c\n0,1,2.5\n3,0,4\n5,6,0\n", "abc", ONE_WAY),
        ("3\na 0 1 2.5\nb 3 0 4\nc 5 6 0\n", "abc", ONE_WAY),
        ("0.0e+00 1.0e+00 2.5e+00\n1.0e+00 0.0e+00 4.0e+00\n2.5e+00 4.0e+00 0.0e+00\n", "012", TWO_WAY),
        ("0 1 2.5\n0 4\n0\n", "012", TWO_WAY),
        ("0\n1 0\n2.5 4 0\n", "012", TWO_WAY),
        ("0,1,2.5\n0,0,4\n0,0,0\n", "012", TWO_WAY),
        ("3 6\na b 1\na c 2,5\nb a 3\nb c 4\nc a 5\nc b 6\n", "abc", ONE_WAY),
        ("Roads from gate to dock\nFromNode;ToNode;Dist;Two way\na;b;1;y\na;c;2,5;y\nb;c;4;y\n", "abc", TWO_WAY),
        ("Source,Target,Type,Weight\na,b,Undirected,1\na,c,Undirected,2.5\nb,c,Undirected,4\n", "abc", TWO_WAY),
        ("# node1 node2 length directed\na b 1 no\na c 2.5 no\nb c 4 no\n", "abc", TWO_WAY),
    ],
)
def test_matrices_and_edge_lists_as_people_write_them(saved, text, names, lengths):
    name = dict(zip("abc", names, strict=True))
    assert named(read_map(saved(text))) == {(name[u], name[v]): length for (u, v), length in lengths.items()}
