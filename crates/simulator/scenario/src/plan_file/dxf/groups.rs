//! The groups of a DXF file: pairs of a code and a value. Code 0 starts a record, such as an entity.

use glam::DVec3;
use jostle_model::Vec2;

use crate::error::{Place, Result, excerpt};
use crate::limits;

/// The groups of one file.
const MOST: usize = 40_000_000;
/// DXF allows no more bytes. Only notes have them all the same.
const LONGEST_VALUE: usize = 2049;

/// What goes wrong within one record.
pub type Reading<T> = Result<T, String>;

#[derive(Clone, Copy)]
pub struct Group {
    pub code: i16,
    /// Where its value lies in the text.
    span: [u32; 2],
}

/// Some groups in a row.
#[derive(Clone, Copy)]
pub struct Groups<'a> {
    pub text: &'a str,
    pub groups: &'a [Group],
}

/// Up to `EOF`. Also returns the number of empty lines before the first.
pub fn split(text: &str, place: &Place) -> Result<(Vec<Group>, usize)> {
    let skipped = text[..text.len() - text.trim_start().len()].matches('\n').count();
    let (mut lines, mut groups) = (text.trim_start().split('\n').map(str::trim), Vec::new());
    while let (Some(code), Some(value)) = (lines.next(), lines.next()) {
        let Ok(code) = code.parse() else {
            let cause = format!("not valid DXF: expected a group code, found `{}`", excerpt(code));
            return Err(place.on_line(skipped + 2 * groups.len() + 1).error(cause));
        };
        if code == 0 && value.eq_ignore_ascii_case("EOF") {
            if lines.any(|line| line == "SECTION") {
                return Err(place.error("another drawing follows its EOF; put each in a file of its own"));
            }
            return Ok((groups, skipped));
        }
        let value = &value[..value.floor_char_boundary(LONGEST_VALUE)];
        let start = value.as_ptr().addr() - text.as_ptr().addr();
        match u32::try_from(start + value.len()) {
            Ok(end) if groups.len() < MOST => groups.push(Group { code, span: [start as u32, end] }),
            _ => return Err(place.error(format!("has more than {MOST} group codes, which is the limit"))),
        }
    }
    Err(place.error("is not a whole DXF file: it does not end in EOF"))
}

impl<'a> Groups<'a> {
    pub fn part(self, range: impl std::slice::SliceIndex<[Group], Output = [Group]>) -> Self {
        Self { groups: self.groups.get(range).unwrap_or_default(), ..self }
    }

    pub fn value(self, group: &Group) -> &'a str {
        &self.text[group.span[0] as usize..group.span[1] as usize]
    }

    /// The first value, such as the type of a record.
    pub fn head(self) -> &'a str {
        self.groups.first().map_or("", |group| self.value(group))
    }

    pub fn all(self, code: i16) -> impl Iterator<Item = &'a str> {
        self.groups.iter().filter(move |group| group.code == code).map(move |group| self.value(group))
    }

    pub fn get(self, code: i16) -> Option<&'a str> {
        self.all(code).next()
    }

    pub fn numbers(self, code: i16) -> Reading<Vec<f64>> {
        self.all(code).map(number).collect()
    }

    pub fn number_or(self, code: i16, default: f64) -> Reading<f64> {
        self.get(code).map_or(Ok(default), number)
    }

    /// One that is absent is 0.
    pub fn number(self, code: i16) -> Reading<f64> {
        self.number_or(code, 0.0)
    }

    pub fn whole(self, code: i16) -> Reading<i64> {
        Ok(self.number(code)? as i64)
    }

    /// `code` is that of x. Those of y and z are 10 and 20 more.
    pub fn point(self, code: i16) -> Reading<DVec3> {
        Ok(DVec3::new(self.number(code)?, self.number(code + 10)?, self.number(code + 20)?))
    }

    pub fn flat(self, code: i16) -> Reading<Vec2> {
        Ok(self.point(code)?.truncate())
    }

    pub fn points(self, code: i16) -> Reading<Vec<DVec3>> {
        self.runs(code).map(|run| run.point(code)).collect()
    }

    /// The extrusion direction.
    pub fn normal(self) -> Reading<DVec3> {
        Ok(self.point(210)?.try_normalize().unwrap_or(DVec3::Z))
    }

    /// Each run starts with this code, and goes on to the next.
    pub fn runs(self, code: i16) -> impl Iterator<Item = Self> {
        let runs = self.groups.chunk_by(move |_, next| next.code != code);
        runs.filter(move |run| run[0].code == code).map(move |groups| Self { groups, ..self })
    }

    /// Those before the first with one of these codes, and the rest.
    pub fn split_at(self, codes: &[i16]) -> (Self, Self) {
        let at =
            self.groups.iter().position(|group| codes.contains(&group.code)).unwrap_or(self.groups.len());
        (self.part(..at), self.part(at..))
    }
}

fn number(text: &str) -> Reading<f64> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("`{}` is not a number", excerpt(text)))
}

/// For a count of points that an entity gives rise to.
pub fn check_count(points: usize) -> Reading<()> {
    if points > limits::VERTICES { Err(limits::too_many_vertices()) } else { Ok(()) }
}
