//! Writes small building models. Every length is given in metres.

use std::fmt::Write;

/// `[x_min, y_min, x_max, y_max]`.
pub type Rectangle = [f64; 4];
pub type Polygon = Vec<[f64; 2]>;

pub const STOREY: f64 = 3.0;
pub const WALL: f64 = 0.2;

#[derive(Clone, Copy)]
pub struct Style {
    pub schema: &'static str,
    /// The unit of length, in m: 1, a millimetre or a foot.
    pub unit: f64,
    /// The site's placement: its origin, and its turn in degrees.
    pub origin: [f64; 3],
    pub turn: f64,
}

pub const PLAIN: Style = Style { schema: "IFC4", unit: 1.0, origin: [0.0; 3], turn: 0.0 };

#[derive(Clone)]
pub struct Model {
    style: Style,
    data: String,
    count: u32,
    context: u32,
    site: u32,
}

pub fn corners([x0, y0, x1, y1]: Rectangle) -> Polygon {
    vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

fn list(ids: &[u32]) -> String {
    Vec::from_iter(ids.iter().map(|id| format!("#{id}"))).join(",")
}

impl Model {
    pub fn new(style: Style) -> Self {
        let mut model = Self { style, data: String::new(), count: 0, context: 0, site: 0 };
        let world = model.axes([0.0; 3], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]);
        model.context =
            model.add(&format!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#{world},$)"));
        let prefix = if style.unit == 1e-3 { ".MILLI." } else { "$" };
        let mut unit = model.add(&format!("IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.)"));
        if style.unit == 0.3048 {
            let measure = model.add(&format!("IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.3048),#{unit})"));
            let dimensions = model.add("IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0)");
            unit =
                model.add(&format!("IFCCONVERSIONBASEDUNIT(#{dimensions},.LENGTHUNIT.,'FOOT',#{measure})"));
        }
        let units = model.add(&format!("IFCUNITASSIGNMENT((#{unit}))"));
        model.rooted("IFCPROJECT", "Project", &format!("$,$,$,(#{}),#{units}", model.context));
        let (sine, cosine) = style.turn.to_radians().sin_cos();
        let axes = model.axes(style.origin, [0.0, 0.0, 1.0], [cosine, sine, 0.0]);
        model.site = model.add(&format!("IFCLOCALPLACEMENT($,#{axes})"));
        model.rooted("IFCSITE", "Site", &format!("$,#{},$,$,.ELEMENT.,$,$,$,$,$", model.site));
        model
    }

    pub fn text(&self) -> String {
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
             FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.style.schema, self.data
        )
    }

    pub fn add(&mut self, record: &str) -> u32 {
        self.count += 1;
        writeln!(self.data, "#{}={record};", self.count).unwrap();
        self.count
    }

    fn rooted(&mut self, kind: &str, name: &str, rest: &str) -> u32 {
        self.add(&format!("{kind}('{:022}',$,'{name}',$,{rest})", self.count))
    }

    pub fn point(&mut self, at: &[f64]) -> u32 {
        let numbers = Vec::from_iter(at.iter().map(|length| format!("{:.9}", length / self.style.unit)));
        self.add(&format!("IFCCARTESIANPOINT(({}))", numbers.join(",")))
    }

    fn direction(&mut self, [x, y, z]: [f64; 3]) -> u32 {
        self.add(&format!("IFCDIRECTION(({x:.12},{y:.12},{z:.12}))"))
    }

    pub fn axes(&mut self, origin: [f64; 3], z: [f64; 3], x: [f64; 3]) -> u32 {
        let [origin, z, x] = [self.point(&origin), self.direction(z), self.direction(x)];
        self.add(&format!("IFCAXIS2PLACEMENT3D(#{origin},#{z},#{x})"))
    }

    fn placement(&mut self, z: f64) -> u32 {
        let axes = self.axes([0.0, 0.0, z], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]);
        self.add(&format!("IFCLOCALPLACEMENT(#{},#{axes})", self.site))
    }

    fn extrusion(&mut self, profile: &[[f64; 2]], axes: u32, depth: f64) -> u32 {
        let mut points = Vec::from_iter(profile.iter().map(|corner| self.point(corner)));
        points.push(points[0]);
        let line = self.add(&format!("IFCPOLYLINE(({}))", list(&points)));
        let (profile, up) = (
            self.add(&format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#{line})")),
            self.direction([0.0, 0.0, 1.0]),
        );
        self.add(&format!("IFCEXTRUDEDAREASOLID(#{profile},#{axes},#{up},{:.9})", depth / self.style.unit))
    }

    pub fn prism(&mut self, plan: &[[f64; 2]], [low, high]: [f64; 2]) -> u32 {
        let axes = self.axes([0.0, 0.0, low], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]);
        self.extrusion(plan, axes, high - low)
    }

    /// A solid with this view in `x` and `z`, between two `y`.
    pub fn upright(&mut self, view: &[[f64; 2]], [near, far]: [f64; 2]) -> u32 {
        let axes = self.axes([0.0, far, 0.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]);
        self.extrusion(view, axes, far - near)
    }

    pub fn body(&mut self, items: &[u32]) -> u32 {
        self.add(&format!("IFCSHAPEREPRESENTATION(#{},'Body','SweptSolid',({}))", self.context, list(items)))
    }

    /// `rest` has the attributes after the representation.
    pub fn product(&mut self, kind: &str, name: &str, solids: &[u32], rest: &str) -> u32 {
        let shape = match solids {
            [] => "$".into(),
            _ => {
                let body = self.body(solids);
                format!("#{}", self.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}))")))
            }
        };
        let placement = self.placement(0.0);
        self.rooted(kind, name, &format!("$,#{placement},{shape},{rest}"))
    }

    pub fn block(&mut self, kind: &str, name: &str, plan: Rectangle, heights: [f64; 2]) -> u32 {
        let solid = self.prism(&corners(plan), heights);
        self.product(kind, name, &[solid], "$,$")
    }

    pub fn aggregate(&mut self, whole: u32, parts: &[u32]) {
        self.rooted("IFCRELAGGREGATES", "", &format!("#{whole},({})", list(parts)));
    }

    pub fn storey(&mut self, name: &str, z: f64) {
        let placement = self.placement(z);
        self.rooted(
            "IFCBUILDINGSTOREY",
            name,
            &format!("$,#{placement},$,$,.ELEMENT.,{:.9}", z / self.style.unit),
        );
    }

    pub fn slab(&mut self, plan: Rectangle, top: f64) -> u32 {
        self.block("IFCSLAB", "Slab", plan, [top - 0.2, top])
    }

    pub fn wall(&mut self, plan: Rectangle, z: f64) -> u32 {
        self.block("IFCWALL", "Wall", plan, [z, z + STOREY - 0.2])
    }

    /// The walls round a room: south, east, north and west.
    pub fn walls(&mut self, [x0, y0, x1, y1]: Rectangle, z: f64) -> [u32; 4] {
        let [west, south, east, north] = [x0 - WALL, y0 - WALL, x1 + WALL, y1 + WALL];
        [[west, south, east, y0], [x1, y0, east, y1], [west, y1, east, north], [west, y0, x0, y1]]
            .map(|plan| self.wall(plan, z))
    }

    pub fn cut(&mut self, host: u32, plan: Rectangle, heights: [f64; 2]) -> u32 {
        let opening = self.block("IFCOPENINGELEMENT", "", plan, heights);
        self.rooted("IFCRELVOIDSELEMENT", "", &format!("#{host},#{opening}"));
        opening
    }

    /// A door or a window, in an opening that reaches from the floor to 2.1 m. It may have no body.
    pub fn fill(&mut self, kind: &str, name: &str, wall: u32, plan: Rectangle, z: f64, has_body: bool) {
        let opening = self.cut(wall, plan, [z, z + 2.1]);
        let solids = Vec::from_iter(has_body.then(|| self.prism(&corners(plan), [z, z + 2.1])));
        let filling = self.product(kind, name, &solids, "$,$,$");
        self.rooted("IFCRELFILLSELEMENT", "", &format!("#{opening},#{filling}"));
    }

    pub fn door(&mut self, name: &str, wall: u32, plan: Rectangle, z: f64) {
        self.fill("IFCDOOR", name, wall, plan, z, true);
    }

    pub fn space(&mut self, name: &str, long_name: &str, plan: Rectangle, z: f64) {
        let solid = self.prism(&corners(plan), [z, z + STOREY - 0.2]);
        self.product("IFCSPACE", name, &[solid], &format!("'{long_name}',.ELEMENT.,.INTERNAL.,$"));
    }

    /// Blocks for treads that rise in equal steps between two floors.
    pub fn treads(&mut self, plans: &[Polygon], [low, high]: [f64; 2]) -> Vec<u32> {
        let riser = (high - low) / (plans.len() + 1) as f64;
        let top = |number: usize| low + riser * (number + 1) as f64;
        plans
            .iter()
            .enumerate()
            .map(|(number, plan)| self.prism(plan, [top(number) - riser, top(number)]))
            .collect()
    }

    /// As one mesh.
    pub fn stair(&mut self, name: &str, plans: &[Polygon], heights: [f64; 2]) {
        let treads = self.treads(plans, heights);
        self.product("IFCSTAIR", name, &treads, "$,.NOTDEFINED.");
    }
}

/// The treads of a flight that starts at a line, and goes on by `going` each time.
pub fn flight([x0, y0, x1, y1]: [f64; 4], going: [f64; 2], count: u32) -> Vec<Polygon> {
    let moved = |x: f64, y: f64, step: u32| [x + going[0] * f64::from(step), y + going[1] * f64::from(step)];
    (0..count)
        .map(|step| {
            vec![moved(x0, y0, step), moved(x1, y1, step), moved(x1, y1, step + 1), moved(x0, y0, step + 1)]
        })
        .collect()
}

/// Treads round a centre, from an angle on by `turn` each, in degrees.
pub fn winders([x, y]: [f64; 2], [inner, outer]: [f64; 2], from: f64, turn: f64, count: u32) -> Vec<Polygon> {
    let at = |radius: f64, step: u32| {
        let (sine, cosine) = (from + turn * f64::from(step)).to_radians().sin_cos();
        [x + radius * cosine, y + radius * sine]
    };
    let tread = |step| {
        let mut plan = vec![at(inner, step), at(outer, step), at(outer, step + 1), at(inner, step + 1)];
        plan.truncate(if inner == 0.0 { 3 } else { 4 });
        plan
    };
    (0..count).map(tread).collect()
}

/// Ten offices on each storey, along a corridor with a half-turn stair at its end.
pub fn offices(style: Style, storeys: u32) -> Model {
    let mut model = Model::new(style);
    for number in 0..storeys {
        let z = STOREY * f64::from(number);
        model.storey(&format!("Level {number}"), z);
        let (slab, [_, _, _, west]) =
            (model.slab([-WALL, -WALL, 24.0 + WALL, 12.0 + WALL], z), model.walls([0.0, 0.0, 24.0, 12.0], z));
        model.space(&format!("{number}.00"), "Corridor", [0.0, 5.0, 20.0, 7.0], z);
        model.space(&format!("{number}.99"), "Stair", [20.0, 0.0, 24.0, 12.0], z);
        for (side, [y0, y1], wall) in [(0, [0.0, 4.8], [4.8, 5.0]), (1, [7.2, 12.0], [7.0, 7.2])] {
            let front = model.wall([0.0, wall[0], 20.0, wall[1]], z);
            for room in 0..5 {
                let x = 4.0 * f64::from(room);
                model.wall([x + 3.8, y0, x + 4.0, y1], z);
                model.door("Office door", front, [x + 1.0, wall[0], x + 2.0, wall[1]], z);
                model.space(&format!("{number}.{}{room}", side + 1), "Office", [x, y0, x + 3.8, y1], z);
            }
        }
        if number == 0 {
            model.door("Entrance", west, [-WALL, 5.2, 0.0, 6.8], z);
            continue;
        }
        model.cut(slab, [21.2, 8.0, 24.0, 11.5], [z - 0.3, z + 0.1]);
        let (up, back) = (
            flight([21.2, 8.0, 22.5, 8.0], [0.0, 0.28], 8),
            flight([22.7, 10.24, 24.0, 10.24], [0.0, -0.28], 8),
        );
        let treads =
            model.treads(&[up, vec![corners([21.2, 10.24, 24.0, 11.5])], back].concat(), [z - STOREY, z]);
        let parts = [
            model.product("IFCSTAIRFLIGHT", "Run 1", &treads[..8], "$,$,$,$,$"),
            model.product("IFCSLAB", "Landing", &treads[8..9], "$,.LANDING."),
            model.product("IFCSTAIRFLIGHT", "Run 2", &treads[9..], "$,$,$,$,$"),
        ];
        let whole = model.product("IFCSTAIR", "East", &[], "$,.HALF_TURN_STAIR.");
        model.aggregate(whole, &parts);
    }
    model.slab([-WALL, -WALL, 24.0 + WALL, 12.0 + WALL], STOREY * f64::from(storeys));
    model
}
