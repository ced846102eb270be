//! People are added, removed, sent elsewhere and driven between steps.

use jostle::{Backend, Goal, Newcomer, Person, Scenario, Simulation, Status};

use crate::support::{MODELS, one_thread, speed, start, with_model};

/// Two rooms with a door at the top, and a closed cell in the south-east.
const ROOMS: &str = "
    geometry.walkable = [0, 0, 20, 10]
    geometry.walls = [[10, 0, 10, 8], [17, 0, 17, 2], [17, 2, 20, 2]]
    targets = [{ name = 'east', area = [19, 5, 20, 10] }, { name = 'west', area = [0, 0, 1, 10] }]
";
const TWO: &str = "groups = [{ positions = [[5, 2], [5, 6]], speed = 1.3, route = 'east' }]";

fn person(simulation: &mut Simulation, id: u32) -> Option<Person> {
    simulation.people().into_iter().find(|person| person.id == id)
}

fn advance(simulation: &mut Simulation, seconds: f64) {
    (0..(seconds / simulation.dt()).round() as u32).for_each(|_| simulation.step());
}

#[test]
fn a_run_that_starts_empty_takes_people_round_walls() {
    for &model in MODELS {
        let mut simulation = start(&Scenario::from_text(with_model(model, ROOMS)));
        let goals = [Goal::Target("east".into()), Goal::Point([13.0, 2.0])];
        let ids = goals.map(|goal| {
            advance(&mut simulation, 2.0);
            simulation.add(&Newcomer::new([5.0, 2.0], goal)).unwrap()
        });
        let summary = simulation.run();
        assert_eq!((ids, summary.status, summary.people.total), ([0, 1], Status::Finished, 2), "{model}");
        // The way to the point is 14.5 m, and the straight line 8 m.
        assert!(summary.targets[0].arrived == 1 && summary.simulated_seconds > 4.0 + 14.0 / 1.5, "{model}");
    }
}

#[test]
fn goals_and_speeds_change_at_once() {
    for routing in ["shortest", "quickest"] {
        let mut simulation =
            start(&Scenario::from_text([ROOMS, TWO].concat()).set("simulation.routing", routing));
        advance(&mut simulation, 1.0);
        simulation.set_goal(0, &Goal::Target("west".into())).unwrap();
        simulation.set_speed(1, 0.5).unwrap();
        advance(&mut simulation, 3.0);
        assert!(person(&mut simulation, 0).unwrap().velocity[0] < -1.0, "{routing}");
        assert!((speed(&person(&mut simulation, 1).unwrap()) - 0.5).abs() < 0.12, "{routing}");
        let summary = simulation.run();
        assert_eq!((summary.targets[0].arrived, summary.targets[1].arrived), (1, 1));
    }
}

#[test]
fn someone_driven_is_stopped_only_by_walls() {
    for backend in [Backend::Auto, Backend::Reference] {
        let mut options = one_thread();
        options.backend = backend;
        // Their own start must not take them out of the driver's hands.
        let scenario = Scenario::from_text([ROOMS, TWO].concat()).set("groups.0.start", 1);
        let mut simulation = Simulation::new(&scenario, &options).unwrap();
        simulation.drive(0, [2.0, 0.0]).unwrap();
        advance(&mut simulation, 2.0);
        let [x, y] = person(&mut simulation, 0).unwrap().position;
        assert!((x - 9.0).abs() < 1e-4 && y == 2.0, "{x} {y}");
        advance(&mut simulation, 40.0);
        assert!(
            (9.99..10.0).contains(&person(&mut simulation, 0).unwrap().position[0])
                && !simulation.has_ended()
        );
        simulation.release(0).unwrap();
        assert_eq!(simulation.run().status, Status::Finished);
    }
}

#[test]
fn positions_are_those_of_the_people_whoever_comes_and_goes() {
    let source = "sources = [{ area = [2, 2, 8, 8], rate = 4, count = 30, route = 'west' }]";
    let walkway = Scenario::example("walkway").unwrap();
    for scenario in [Scenario::from_text([ROOMS, TWO, source].join("\n")), walkway] {
        let mut simulation = start(&scenario);
        for step in 0..600 {
            match step {
                20 => simulation.remove(1).unwrap(),
                90 => drop(simulation.add(&Newcomer::new([3.0, 3.0], Goal::Point([6.0, 3.0]))).unwrap()),
                _ => simulation.step(),
            }
            let (people, count) = (simulation.people(), simulation.headcount());
            assert!(people.iter().map(|person| person.id).eq(simulation.ids()), "{step}");
            assert!(people.iter().map(|person| person.position).eq(simulation.positions()), "{step}");
            assert_eq!(
                (people.len(), count.total),
                (count.inside, count.arrived + count.inside + count.waiting)
            );
        }
    }
}

#[test]
fn a_refused_change_says_why_and_changes_nothing() {
    let scenario = Scenario::from_text([ROOMS, TWO].concat());
    let (mut simulation, east) = (start(&scenario), Goal::Target("east".into()));
    let mut giant = Newcomer::new([5.0, 4.0], east.clone());
    giant.radius = Some(9.0);
    let refusals = [
        (simulation.remove(7), "nobody has the id 7"),
        (simulation.release(0), "person 0 is not being driven"),
        (simulation.set_speed(0, f64::NAN), "a speed must be from 0 to 50"),
        (simulation.drive(0, [60.0, 0.0]), "a velocity must be from 0 to 50"),
        (simulation.set_goal(0, &Goal::Target("eats".into())), "did you mean `east`"),
        (simulation.set_goal(0, &Goal::Point([18.5, 1.0])), "the goal (18.5, 1) is unreachable"),
        (simulation.add(&Newcomer::new([18.5, 1.0], east.clone())).map(drop), "walls close off every way"),
        (simulation.add(&Newcomer::new([-1.0, 1.0], east)).map(drop), "outside the walkable area"),
        (simulation.add(&giant).map(drop), "a radius must be from 0.01 to 5"),
    ];
    for (outcome, words) in refusals {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let mut untouched = start(&scenario);
    [&mut simulation, &mut untouched].into_iter().for_each(|simulation| advance(simulation, 3.0));
    assert_eq!(simulation.people(), untouched.people());
    simulation.remove(1).unwrap();
    assert_eq!(simulation.remove(1).unwrap_err().to_string(), "person 1 is not inside");
}
