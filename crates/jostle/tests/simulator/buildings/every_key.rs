//! Every key of a building has an effect.

use jostle::Scenario;

use crate::support::{house, start};

fn outcome(scenario: &Scenario) -> String {
    let mut simulation = start(&scenario.clone().set("simulation.duration", 20));
    let summary = simulation.run();
    format!("{:?}", (simulation.people(), summary.measuring_lines, summary.measuring_areas))
}

#[test]
fn every_key_changes_the_outcome() {
    let unchanged = outcome(&house());
    assert_eq!(unchanged, outcome(&house()));
    for setting in [
        "floors.upper.elevation=3.2",
        "floors.upper.repeat.count=3",
        "floors.upper.repeat.height=3.2",
        "floors.upper.walkable=[0, 0, 19, 12]",
        "floors.upper.obstacles=[[6, 5, 7, 6]]",
        "floors.upper.walls=[[6, 4, 6, 8]]",
        "stairs.steps.kind=ramp",
        "stairs.steps.top.line=[10, 1, 10, 3]",
        "stairs.steps.bottom.line=[17, 1, 17, 3]",
        "stairs.escalator.direction=up",
        "stairs.escalator.speed=0.75",
        "stairwells.well.entry=[0, 7.5, 0, 4.5]",
        "stairwells.well.run=3",
        "stairwells.well.landing=2",
        "stairwells.well.floors=['upper1', 'upper2']",
        "lifts.lift.door=[5, 12, 6.2, 12]",
        "lifts.lift.floors=['ground', 'upper2']",
        "lifts.lift.capacity=3",
        "lifts.lift.speed=1",
        "lifts.lift.acceleration=0.5",
        "lifts.lift.door_time=4",
        "lifts.lift.transfer_time=2",
        "targets.desk.floor=upper2",
        "groups.staff.floor=upper1",
        "groups.staff.uses=['stairs']",
        "groups.staff.speed_down=0.4",
        "groups.guests.speed_up=0.3",
        "sources.office.floor=upper1",
        "zones.0.floor=upper1",
        "doors.0.floor=upper1",
        "measuring_lines.hall.floor=upper1",
        "measuring_areas.lobby.floor=upper1",
    ] {
        let (key, value) = setting.split_once('=').unwrap();
        assert!(outcome(&house().set(key, value)) != unchanged, "{setting}");
    }
}
