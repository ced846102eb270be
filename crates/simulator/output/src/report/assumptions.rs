//! What a run takes for granted, as far as its scenario makes it matter. The manual has the details.

use jostle_scenario::{Attribute, Routing, Setup, StairKind};

pub fn assumptions(setup: &Setup) -> Vec<&'static str> {
    let (settings, features, population) = (setup.settings, &setup.features, &setup.population);
    let (motivation, building) = (settings.motivation, setup.building());
    let has_stairs = |is_so: fn(&StairKind) -> bool| building.is_some_and(|one| one.stairs.iter().any(is_so));
    let (has_hazards, start) = (!features.hazards.is_empty(), setup.attributes[Attribute::Start].largest());

    let each = [
        (motivation.is_none(), "This model is not validated for any real time or flow."),
        (
            motivation.is_some_and(|name| name != "design"),
            "Flows are fitted to fit adults in a laboratory. They are higher than the design flows of handbooks, which `motivation = \"design\"` gives.",
        ),
        (
            motivation == Some("design"),
            "Flows through doors are fitted to the SFPE handbook's. They are not capped where crowds meet head-on, and narrow passages then pass too many.",
        ),
        (start == 0.0, "Everyone sets out at once: there is no time for detection, alarm or pre-movement."),
        (
            start > 0.0,
            "People stand still until their start. Times count from 0 s, and hold no other time for detection or alarm.",
        ),
        (true, "Someone is out when their centre enters their last target, and then holds up nobody."),
        (
            settings.routing == Routing::Straight,
            "People head straight for their target, whatever is in the way.",
        ),
        (
            settings.routing == Routing::Shortest,
            "People know the plan, and take the shortest way whatever its queues or its smoke.",
        ),
        (
            settings.routing == Routing::Quickest,
            "People know the plan and all its queues and smoke, and take the way that seems quickest.",
        ),
        (
            features.doors.iter().any(|door| !door.changes.is_empty()),
            "People know when a closed door will open, and do not foresee that one will close.",
        ),
        (
            setup.has_profiles(),
            "A profile changes speeds, sizes and ways. How such people behave in a crowd was compared with no measurement.",
        ),
        (
            population.travellers.iter().any(|one| one.uses.lift_places > 1),
            "A wheelchair is a disc, turns on the spot and needs no help.",
        ),
        (
            !population.parties.is_empty(),
            "A party starts with its latest member, takes one exit and keeps to its slowest. Those rules are fitted to no measurement.",
        ),
        (
            setup.has_familiar_exits() || setup.has_social_pull(),
            "How far people go for a familiar exit, or after others, is an input that no measurement backs.",
        ),
        (
            has_stairs(|kind| *kind == StairKind::Stair),
            "Flows on stairs are fitted to published figures. Nobody tires, and the one drill that tests them is simulated up to 7% too early.",
        ),
        (
            has_stairs(|kind| matches!(kind, StairKind::Escalator(_))),
            "Everyone stands on an escalator, and it never stops.",
        ),
        (
            building.is_some_and(|one| !one.lifts.is_empty()),
            "Lifts keep running, serve the highest call first and have clean air. Only those whose `uses` has them take one.",
        ),
        (!has_hazards, "There is no smoke, gas or heat."),
        (
            has_hazards,
            "No fire is modelled: smoke and gases are as given. Smoke slows people to no less than a tenth. CO, CO₂ and lack of oxygen add to a dose, and at 1 someone stops. Heat, HCN and irritants are left out, and susceptible people are overcome at a lower dose.",
        ),
        (
            setup.provenance.has_people_file,
            "A value in a people file replaces the one that is listed for its group.",
        ),
        (
            true,
            "Nobody falls, turns back, searches or helps another. Pressures cannot show that a crowd is safe.",
        ),
    ];
    each.into_iter().filter_map(|(holds, text)| holds.then_some(text)).collect()
}
