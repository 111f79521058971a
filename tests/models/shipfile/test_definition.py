import numpy as np
import pytest
from pytest import approx

from metacentre.geometry import Solid
from metacentre.geometry.formats.by_kind import write_mesh
from metacentre.models import Definition, ShipError, load_ship

from support.files import written
from support.shapes import BOX, binary_stl

TEXT = """\
# My barge.
format = 1
wall = [
    { name = "aft", x = 40 },   # as built
    { name = "fore", x = 60 },
]

[hull]
file = "hull.stl"   # from the yard

# The hold.
[[compartment]]
name = "hold"
box = ["aft", "fore", -10, 10, 0, 10]

# The store.
[[compartment]]
name = "store"
box = [0, 10, -10, 10, 0, 10]

# The loadings.
[[loading]]
name = "design"
weights = [{ name = "ship", mass = 9000, cog = [50, 0, 6] }]
"""


@pytest.fixture
def barge(tmp_path):
    written(tmp_path, "hull.stl", binary_stl(BOX))
    return Definition.read(written(tmp_path, "barge.toml", TEXT))


def test_a_change_touches_only_its_own_value_and_leaves_the_first_definition(barge):
    moved = barge.change(("wall", "aft"), x=np.float64(35.5))
    assert moved.text == TEXT.replace("x = 40", "x = 35.5")
    assert barge.change(("wall", -1), x=70).text == TEXT.replace("x = 60", "x = 70")
    assert moved.change(("wall", "aft"), x=40) == barge
    assert [one.build().compartments["hold"].solid.volume for one in (moved, barge)] == approx(
        [4900, 4000]
    )


def test_anything_is_added_and_removed_and_each_comment_stays_with_its_table(barge):
    edited = (
        barge.add("compartment", name="tank", box=(10, 20, -10, 10, 0, 2))
        .add("fluid", name="oil", density=0.9, kind="cargo")
        .change(("compartment", "tank"), contents="oil")
        .change(("compartment", "hold"), use="cargo")
        .add(("loading", "design", "tanks"), compartment="tank", fill=0.5)
        .add("wall", name="deck", z=8)
        .change("particulars", summer_draught=5)
        .change(name='The "Barge"')
    )
    ship = edited.build()
    assert (ship.name, ship.particulars.summer_draught) == ('The "Barge"', 5)
    assert list(ship.compartments) == ["hold", "store", "tank"]
    assert edited.get(("loading", "design", "tanks")) == [{"compartment": "tank", "fill": 0.5}]
    for heading in (
        '# The store.\n[[compartment]]\nname = "store"',
        "# The loadings.\n[[loading]]",
    ):
        assert heading in edited.text
    assert edited.text.startswith("# My barge.\nformat = 1\n")

    fewer = barge.remove(("compartment", "hold")).change(("loading", 0), icing=None)
    assert list(fewer.build().compartments) == ["store"]
    assert '# The store.\n[[compartment]]\nname = "store"' in fewer.text
    assert "# The loadings.\n[[loading]]" in barge.remove(("compartment", "store")).text
    assert barge.remove(("wall", "aft")).get("wall") == [{"name": "fore", "x": 60}]


def test_a_build_keeps_all_that_an_edit_does_not_touch(barge):
    first, second = barge.build(), barge.change(("wall", "fore"), x=65).build()
    assert second.hull is first.hull
    assert second.compartments["store"] is first.compartments["store"]
    assert second.compartments["hold"] is not first.compartments["hold"]


def test_a_hull_that_changes_on_disk_is_read_again(barge, tmp_path):
    barge.build()
    written(tmp_path, "hull.stl", binary_stl(Solid.box([0, 100, -10, 10, 0, 9])))
    assert barge.build().hull.volume == approx(18_000)


def test_an_edited_tanker_is_what_its_saved_file_gives(tmp_path):
    tanker = Definition.read("tanker")
    tanker.build()
    edited = tanker.change(("wall", "inner side"), y=7.5).change(("wall", "bulkhead 4"), x="#90")
    path, _ = edited.save(tmp_path / "mine.toml")
    kept, afresh = edited.build(), load_ship(path)
    for name, room in afresh.compartments.items():
        assert kept.compartments[name].capacity == approx(room.capacity, rel=1e-12)
    assert sum(
        room.solid.volume for room in kept.compartments.values() if not room.is_outside
    ) == approx(kept.hull.volume)


def test_saving_keeps_the_text_finds_the_hull_from_elsewhere_and_replaces_no_other(barge, tmp_path):
    assert barge.save()[0].read_text(encoding="utf-8") == TEXT
    (tmp_path / "drafts").mkdir()
    (path,) = barge.save(tmp_path / "drafts" / "b.toml")
    assert path.read_text(encoding="utf-8") == TEXT.replace('"hull.stl"', '"../hull.stl"')
    with pytest.raises(ShipError, match="exists already"):
        barge.change(name="other").save(path)
    assert load_ship(path).name == "b"


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda ship: ship.change(("wall", "af"), x=1), 'Did you mean "aft"'),
        (lambda ship: ship.change("wall", x=1), "has no keys"),
        (lambda ship: ship.add("hull", x=1), "is no list"),
        (lambda ship: ship.remove(("compartment", 7)), 'has no "7"'),
        (lambda ship: ship.change(name=BOX), "cannot hold"),
        (lambda ship: ship.remove(("wall", "aft")).build(), r'no wall "aft".*\(line \d+\)'),
    ],
)
def test_a_bad_edit_is_refused_and_harms_nothing(barge, edit, words):
    ready = barge.change(("wall", "aft"), x=40)
    with pytest.raises(ShipError, match=words):
        edit(ready)
    assert ready.change(("wall", "aft"), x=40).text == TEXT


def test_an_example_s_hull_takes_its_options():
    ship = Definition.read("catamaran")
    narrower = ship.change("hull", stretch=[1, 0.95, 1]).build()
    assert narrower.hull.volume == approx(0.95 * ship.build().hull.volume)


def test_only_an_example_takes_the_example_s_hull(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_mesh(BOX, tmp_path / "ferry.obj")
    own = Definition('format = 1\n[hull]\nfile = "ferry.obj"')
    assert own.change(name="mine").build().hull.volume == approx(20_000)
    assert Definition.read("ferry").change(name="theirs").build().hull.volume > 25_000
