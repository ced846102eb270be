//! Each fault is one error at load, which names the place and the cause.

use jostle::{ErrorKind, Scenario};

use crate::support::people_file;

const ROOM: &str = "[geometry]
walkable = [0, 0, 10, 10]

[[targets]]
name = 'exit'
area = [9, 0, 10, 10]

[[groups]]
count = 10
area = [0, 0, 4, 10]
";

fn assert_refused(scenario: Scenario, parts: &[&str]) {
    let error = scenario.check().expect_err(parts[0]);
    assert!(
        error.kind() == ErrorKind::Input && parts.iter().all(|part| error.to_string().contains(part)),
        "{error}"
    );
}

#[test]
fn faults_in_the_text_are_named_with_their_line() {
    for (old, new, parts) in [
        ("count", "cuont", ["scenario:9: groups[0].cuont", "did you mean `count`"]),
        ("count = 10", "count = ", ["scenario:9", "not valid TOML"]),
        ("count = 10", "count = 'ten'", ["scenario:9: groups[0].count", "whole number"]),
        ("count = 10", "count = 1e12", ["scenario:9: groups[0].count", "50000000"]),
        ("count = 10", "count = 900", ["scenario:8: groups[0]", "900 people do not fit"]),
        ("count = 10", "count = 1\ndensity = 1", ["scenario:10", "not both"]),
        ("count = 10", "count = 1\nspeed = nan", ["scenario:10: groups[0].speed", "NaN"]),
        ("count = 10", "count = 1\nradius = { mean = 0.2 }", ["groups[0].radius", "`mean` and `sd`"]),
        (
            "count = 10",
            "count = 1\nroute = ['exti']",
            ["scenario:10: groups[0].route[0]", "did you mean `exit`"],
        ),
        (
            "count = 10\narea = [0, 0, 4, 10]",
            "positions = [\n[1, 1],\n[11, 1]]",
            ["scenario:11", "(11, 1) is outside"],
        ),
        ("[0, 0, 4, 10]", "[20, 0, 24, 10]", ["groups[0]", "outside the walkable area"]),
        ("[9, 0, 10, 10]", "[19, 0, 20, 10]", ["scenario:4: targets[0]", "`exit` lies outside"]),
        ("[9, 0, 10, 10]", "[9.9, 0, 10, 10]", ["`exit` is unreachable", "make it deeper"]),
        ("[9, 0, 10, 10]", "[10, 0, 9, 10]", ["scenario:6: targets[0].area", "below its maximum"]),
        (
            "[0, 0, 10, 10]",
            "[0, 0, 10, 10]\nwalls = [[5, 0, 5, 10]]",
            ["`exit` is unreachable", "walls close off"],
        ),
        (
            "[0, 0, 10, 10]",
            "[0, 0, 10, 10]\nwalls = [[5, 0, 5, 9.7]]",
            ["`exit` is unreachable", "too narrow"],
        ),
        (
            "[0, 0, 10, 10]",
            "'POLYGON ((0 0, 10 10, 10 0, 0 10))'",
            ["geometry.walkable", "crosses itself at (5.000, 5.000)"],
        ),
        ("[0, 0, 10, 10]", "'POLYGON ((0 0, 10'", ["scenario:2: geometry.walkable", "not valid WKT"]),
        ("walkable = [0, 0, 10, 10]", "file = 'absent.wkt'", ["absent.wkt", "cannot be read"]),
        ("[geometry]", "version = 3\n[geometry]", ["scenario:1: version", "found 3"]),
        ("[geometry]", "simulation.dt = 0\n[geometry]", ["simulation.dt", "found 0"]),
        (
            "[geometry]",
            "simulation.model = 'helbing'\n[geometry]",
            ["simulation.model", "did you mean `helbing"],
        ),
        ("[geometry]", "parameters.friction = 1\n[geometry]", ["parameters.friction", "unknown key"]),
        (
            "[geometry]",
            "doors = [{ line = [5, 0, 5, 9], opens = [1, 2] }]\n[geometry]",
            ["doors[0]", "by turns"],
        ),
        (
            "[geometry]",
            "zones = [{ area = [20, 0, 21, 1], factor = 2 }]\n[geometry]",
            ["zones[0]", "outside"],
        ),
        ("[[targets]]\nname = 'exit'\narea = [9, 0, 10, 10]", "", ["groups[0]", "nowhere to go"]),
    ] {
        assert!(ROOM.contains(old));
        assert_refused(Scenario::from_text(ROOM.replace(old, new)), &parts);
    }
}

#[test]
fn faults_in_json_and_in_settings_are_named_by_their_item() {
    assert_refused(Scenario::from_text(r#"{"simulation": {"sed": 1}}"#), &["simulation.sed", "`seed`"]);
    assert_refused(Scenario::from_text(r#"{"simulation": {"dt": 1, "dt": 2}}"#), &["simulation.dt", "twice"]);
    assert_refused(Scenario::from_text("{\n\"groups\": [,]}"), &["scenario:2", "not valid JSON"]);
    assert_refused(
        Scenario::from_text(ROOM).set("simulation.dt", "fast"),
        &["simulation.dt (as set", "\"fast\""],
    );
    assert_refused(Scenario::from_text(ROOM).set("groups.3.count", 1), &["groups.3.count", "1 entries"]);
}

#[test]
fn faults_in_a_people_file_are_named_with_their_line() {
    for (csv, parts) in [
        ("x,y\n1,1\n\n2,abc", ["people.csv:4", "column `y`: `abc` is not a number"]),
        ("x,y\n1,1\n12,1", ["people.csv:3", "outside the walkable area"]),
        ("id,x,y\n4,1,1\n4,2,2", ["people.csv:3", "id 4 is used twice"]),
        ("x,y,sped\n1,1,1", ["people.csv:1", "did you mean `speed`"]),
        ("x,y,radius\n1,1,-1", ["people.csv:2", "column `radius`"]),
        ("x,y,goal_x,goal_y\n1,1,30,1", ["people.csv:2", "goal (30, 1) is outside"]),
        ("a,b\n1,1", ["people.csv", "`x` and `y`"]),
    ] {
        let (_folder, groups) = people_file(csv);
        assert_refused(
            Scenario::from_text(format!("{groups}\n{}", ROOM.split("[[groups]]").next().unwrap())),
            &parts,
        );
    }
}
