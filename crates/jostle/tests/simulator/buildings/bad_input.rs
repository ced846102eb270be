//! Buildings that cannot be, or are unlikely to be what was meant.

use jostle::Scenario;

use super::two_floors;
use crate::support::house;

fn with(setting: &str) -> Scenario {
    let (key, value) = setting.split_once('=').unwrap();
    two_floors().set(key, value)
}

#[test]
fn errors_name_the_item_and_the_cause() {
    let crossing = "stairs=[
        { name = 'steps', bottom = { floor = 'ground', line = [15, 4, 15, 6] }, top = { floor = 'first', line = [10, 4, 10, 6] } },
        { name = 'other', bottom = { floor = 'ground', line = [12, 2.5, 13, 2.5] }, top = { floor = 'first', line = [12, 7.5, 13, 7.5] } }]";
    for (setting, words) in [
        ("floors.ground.obstacles=[[15, 3, 17, 7]]", &["`steps`", "`ground`", "wall"][..]),
        ("floors.first.walls=[[10, 0, 10, 10]]", &["`steps`", "`first`", "wall"]),
        ("floors.first.walkable=[0, 0, 8, 10]", &["`steps`", "`first`", "in the air"]),
        ("stairs=[]", &["groups[0]", "`first`", "no stair leads there"]),
        (crossing, &["`steps`", "`other`", "crosses", "headroom"]),
        ("lifts=[{ name = 'lift', door = [3, 5, 4, 5] }]", &["`lift`", "on no wall"]),
        ("groups.staff.uses=['lifts']", &["groups[0]", "stairs", "`uses`"]),
        ("groups.staff.floor=frist", &["`frist`", "`first`"]),
        ("floors.first.name=ground", &["`ground` is used twice"]),
        ("floors.first.elevation=-3", &["`steps`", "higher than its top"]),
        ("floors.first.repeat={ count = 0, height = 3 }", &["count", "from 1 to"]),
        ("floors.first.periodic_x=true", &["periodic_x"]),
        ("stairs.steps.speed=1", &["escalator"]),
        ("stairs.steps.kind=escalator", &["direction"]),
        ("stairs.steps.top.line=[15, 4, 15, 6]", &["`steps`", "face each other"]),
        ("simulation.routing=straight", &["straight", "floor"]),
        ("simulation.model=helbing1995", &["helbing1995", "4 m"]),
    ] {
        let message = with(setting).check().err().unwrap_or_else(|| panic!("{setting} passes")).to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{setting}: {message}");
    }
}

#[test]
fn a_zone_on_an_escalator_is_refused() {
    let zoned = house().set("zones.0", "{ floor = 'escalator', area = [0, 0, 20, 12], factor = 0.5 }");
    assert!(zoned.check().unwrap_err().to_string().contains("no zone slows them"));
}

#[test]
fn an_implausible_stair_is_warned_of() {
    assert_eq!(two_floors().check().unwrap().warnings, [""; 0]);
    let narrow =
        with("stairs.steps.top.line=[10, 4, 10, 4.6]").set("stairs.steps.bottom.line", "[15, 4, 15, 4.6]");
    for (scenario, words) in [
        (with("floors.first.elevation=8"), "`steps` has a slope of 57.99°"),
        (with("stairs.steps.kind=ramp"), "`steps` has a slope of 30.96°"),
        (narrow, "`steps` has a width of 0.6 m"),
    ] {
        let warnings = scenario.check().unwrap().warnings;
        assert!(warnings.iter().any(|warning| warning.contains(words)), "{warnings:?}");
    }
}

#[test]
fn what_does_not_go_with_a_lift_is_named() {
    assert_eq!(house().check().unwrap().warnings, [""; 0]);
    for line in ["[4, 12, 5.2, 12]", "[3, 11.85, 6, 11.85]"] {
        let error = house().set("doors.0.line", line).check().unwrap_err().to_string();
        assert!(error.contains("`lift` works its own door"), "{error}");
    }
    for (key, value, words) in [
        ("measuring_lines.hall.line", "[4, 12, 5.2, 12]", "misses people who pass the door of `lift`"),
        ("simulation.model", "helbing2000", "mean nothing there"),
    ] {
        assert!(house().set(key, value).check().unwrap().warnings.concat().contains(words), "{key}");
    }
}

#[test]
fn an_escalator_that_runs_the_wrong_way_is_named_as_a_cause() {
    let error = with("stairs.steps.kind=escalator").set("stairs.steps.direction", "up").check().unwrap_err();
    assert!(error.to_string().contains("no escalator runs that way"), "{error}");
}

#[test]
fn the_examples_need_no_warning() {
    for name in ["tower", "station"] {
        assert_eq!(Scenario::example(name).unwrap().check().unwrap().warnings, [""; 0]);
    }
}
