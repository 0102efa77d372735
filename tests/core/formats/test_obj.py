import pytest
from linelift.core import InputError
from linelift.core.formats import parse_obj
from linelift.core.textfiles import read_text

POINTS = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"


@pytest.mark.parametrize(
    "records",
    [
        "l 1 2 3 1",
        "l -3 -2\nl -2 -1\nl -1 -3",
        "f 1/1/1 2/2/2 3//3",
        "l 1 2 \\\n 3 1 # closed",
        "o a\nl 1 2\no b\nl 2 3 1",
    ],
)
def test_ways_to_write_a_triangle(records):
    points, edges = parse_obj(POINTS + records)
    assert points.tolist() == [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
    assert sorted(map(sorted, edges.tolist())) == [[0, 1], [0, 2], [1, 2]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "has no lines"),
        ("v 0 0\nl 1 1", "line 1: a vertex needs three finite numbers"),
        ("v 0 nan 0\nl 1 1", "line 1: a vertex needs three finite numbers"),
        ("v 0,5 1,5 0\nl 1 1", "line 1: a vertex needs three finite numbers"),
        (POINTS + "l 0 1", "line 4: there is no vertex 0"),
        (POINTS + "l 1 x", "line 4: 'x' is not a vertex number"),
        (POINTS + "l 1", "line 4: 'l' needs at least two"),
    ],
)
def test_faults_name_their_line(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_obj(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encoding_and_line_ends_change_nothing(encoding, tmp_path):
    (tmp_path / "a.obj").write_bytes((POINTS + "o pièce\nl 1 2\n").replace("\n", "\r\n").encode(encoding))
    points, edges = parse_obj(read_text(tmp_path / "a.obj"))
    assert (len(points), edges.tolist()) == (3, [[0, 1]])
