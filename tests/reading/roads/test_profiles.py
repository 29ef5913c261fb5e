import pytest

from deadhead.reading.roads.profiles import PROFILES

BOTH, FORWARD, BACKWARD, NEITHER = "<>", ">", "<", ""


def tags_of(text):
    return dict(tag.replace("~", " ").split("=") for tag in text.split())


@pytest.mark.parametrize(
    ("tags", "car", "bike", "foot"),
    [
        ("highway=residential", BOTH, BOTH, BOTH),
        ("highway=construction", NEITHER, NEITHER, NEITHER),
        ("highway=motorway", FORWARD, NEITHER, NEITHER),
        ("highway=motorway oneway=no", BOTH, NEITHER, NEITHER),
        ("highway=trunk motorroad=yes", BOTH, NEITHER, NEITHER),
        ("highway=primary junction=roundabout", FORWARD, FORWARD, BOTH),
        ("highway=primary oneway=-1", BACKWARD, BACKWARD, BOTH),
        ("highway=primary oneway=reversible", NEITHER, NEITHER, BOTH),
        ("highway=primary oneway=yes oneway:bicycle=no", FORWARD, BOTH, BOTH),
        ("highway=primary oneway=yes cycleway:left=opposite_lane", FORWARD, BOTH, BOTH),
        ("highway=primary motor_vehicle:forward=no", BACKWARD, BOTH, BOTH),
        ("highway=service access=private", NEITHER, NEITHER, NEITHER),
        ("highway=service access=no motorcar=yes foot=designated", BOTH, NEITHER, BOTH),
        ("highway=service vehicle=agricultural", NEITHER, NEITHER, BOTH),
        ("highway=service motor_vehicle=forestry;delivery", BOTH, BOTH, BOTH),
        ("highway=footway access=yes", NEITHER, NEITHER, BOTH),
        ("highway=footway bicycle=yes", NEITHER, BOTH, BOTH),
        ("highway=cycleway", NEITHER, BOTH, NEITHER),
        ("highway=pedestrian motor_vehicle=destination", BOTH, NEITHER, BOTH),
        ("highway=steps oneway:foot=yes", NEITHER, NEITHER, FORWARD),
    ],
)
def test_who_may_go_which_way(tags, car, bike, foot):
    passages = [profile.passage(tags_of(tags)) for profile in PROFILES.values()]
    ways = ["<" * bool(each.backward) + ">" * bool(each.forward) for each in passages]
    assert ways == [car, bike, foot]


@pytest.mark.parametrize(
    ("tags", "speeds"),
    [
        ("maxspeed=50", (40, 40)),
        ("maxspeed=25~mph", (32.19, 32.19)),
        ("maxspeed=DE:zone30", (24, 24)),
        ("maxspeed=DE:urban maxspeed:backward=30", (40, 24)),
        ("maxspeed=none", (60, 60)),
        ("maxspeed=0", (60, 60)),
        ("maxspeed=100 surface=gravel", (40, 40)),
    ],
)
def test_a_car_keeps_under_the_limit(tags, speeds):
    passage = PROFILES["car"].passage(tags_of(f"highway=primary {tags}"))
    assert passage[:2] == pytest.approx(speeds, abs=0.01)


@pytest.mark.parametrize(
    ("tags", "barred"),
    [
        ("barrier=bollard", "car"),
        ("barrier=bollard motor_vehicle=yes", ""),
        ("barrier=gate", ""),
        ("barrier=gate locked=yes", "car bike foot"),
        ("barrier=gate access=private foot=yes", "car bike"),
        ("barrier=stile", "car bike"),
    ],
)
def test_who_a_barrier_stops(tags, barred):
    assert [name for name in PROFILES if PROFILES[name].is_barred(tags_of(tags))] == barred.split()


@pytest.mark.parametrize(
    ("tags", "bound"),
    [
        ("restriction=no_left_turn", "car bike"),
        ("restriction=no_left_turn except=psv;bicycle", "car"),
        ("restriction:hgv=no_left_turn", ""),
        ("restriction:bicycle=only_straight_on", "bike"),
        ("restriction:conditional=no_u_turn~@~(07:00-09:00)", "car bike"),
        ("restriction=no_right_turn_on_red", ""),
    ],
)
def test_whom_a_restriction_binds(tags, bound):
    tags = tags_of(f"type=restriction {tags}")
    assert [name for name in PROFILES if PROFILES[name].restriction(tags)] == bound.split()
