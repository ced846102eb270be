//! The records of a STEP file. The mesher passes over damage, and a wall would then vanish, so it is found here.

use std::collections::HashMap;
use std::ops::Range;

use ifc_lite_core::{EntityScanner, declared_schema_bounded, parse_entity, skip_step_comment};

use super::{DEPTH, EXPANDED_BYTES};
use crate::Refusal;

/// Of more faults than this, only the number is given.
const MOST_LISTED: usize = 5;

pub struct Record<'a> {
    pub id: u32,
    pub keyword: &'a str,
    span: Range<usize>,
}

pub struct Records<'a> {
    pub text: &'a str,
    pub all: Vec<Record<'a>>,
    by_id: HashMap<u32, u32>,
}

impl<'a> Records<'a> {
    pub fn scan(text: &'a str) -> Result<Self, Refusal> {
        check_frame(text)?;
        let (mut scanner, mut faults) = (EntityScanner::new(text), Vec::new());
        let mut records = Self { text, all: Vec::new(), by_id: HashMap::new() };
        while let Some((id, keyword, start, end)) = scanner.next_entity() {
            if records.by_id.insert(id, records.all.len() as u32).is_some() {
                faults.push((start, format!("#{id} is defined twice")));
            }
            if parse_entity(&text.as_bytes()[start..end]).is_err() {
                faults.push((start, format!("#{id} is not a valid record")));
            }
            records.all.push(Record { id, keyword, span: start..end });
        }
        let broken = scanner.malformed_record_starts().iter().chain(scanner.skipped_oversized_id_starts());
        faults.extend(broken.map(|&start| (start, "this is not a valid record".into())));
        for record in &records.all {
            let missing = records.references(record).find(|id| !records.by_id.contains_key(id));
            faults.extend(
                missing.map(|id| {
                    (record.span.start, format!("#{} refers to #{id}, which is missing", record.id))
                }),
            );
        }
        if faults.is_empty() { Ok(records) } else { Err(records.refusal(faults)) }
    }

    /// The text without the records of one kind.
    pub fn without(&self, keyword: &str) -> Vec<u8> {
        let mut text = self.text.as_bytes().to_vec();
        for record in self.all.iter().filter(|record| record.keyword.eq_ignore_ascii_case(keyword)) {
            text[record.span.clone()].fill(b' ');
        }
        text
    }

    fn line(&self, offset: usize) -> usize {
        1 + self.text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count()
    }

    fn refusal(&self, mut faults: Vec<(usize, String)>) -> Refusal {
        faults.sort();
        let mut cause = format!("the file is damaged: {}", faults[0].1);
        for (offset, fault) in faults.iter().take(MOST_LISTED).skip(1) {
            cause += &format!("; on line {}, {fault}", self.line(*offset));
        }
        if faults.len() > MOST_LISTED {
            cause += &format!("; and {} more", faults.len() - MOST_LISTED);
        }
        Refusal { line: Some(self.line(faults[0].0)), cause }
    }

    pub fn fault(&self, record: &Record, cause: String) -> Refusal {
        Refusal { line: Some(self.line(record.span.start)), cause }
    }

    fn references(&self, record: &Record) -> impl Iterator<Item = u32> + use<'a> {
        let (bytes, mut at, mut is_text) = (&self.text.as_bytes()[record.span.clone()], 1, false);
        std::iter::from_fn(move || {
            while let Some(&byte) = bytes.get(at) {
                at += 1;
                match byte {
                    b'\'' => is_text = !is_text,
                    b'/' if !is_text => at = skip_step_comment(bytes, at - 1).unwrap_or(at),
                    b'#' if !is_text => {
                        let digits = bytes[at..].iter().take_while(|byte| byte.is_ascii_digit());
                        let add =
                            |id: u32, digit: &u8| id.saturating_mul(10).saturating_add((digit - b'0').into());
                        return Some(digits.fold(0, add));
                    }
                    _ => {}
                }
            }
            None
        })
    }

    /// Refuses shapes that refer to themselves, or that stand for too much.
    pub fn check_expansion(&self, shapes: impl Iterator<Item = u32>) -> Result<(), Refusal> {
        let (mut sizes, mut total) = (vec![Size::Unknown; self.all.len()], 0);
        for shape in shapes {
            total += self.expanded(shape, &mut sizes, 0)?;
            if total > EXPANDED_BYTES {
                return Err(format!(
                    "with each copy written out, its shapes would take over {} GiB, which is the limit",
                    EXPANDED_BYTES >> 30
                )
                .into());
            }
        }
        Ok(())
    }

    fn expanded(&self, id: u32, sizes: &mut [Size], depth: usize) -> Result<u64, Refusal> {
        let number = self.by_id[&id] as usize;
        let record = &self.all[number];
        match sizes[number] {
            Size::Known(size) => return Ok(size),
            Size::Open => {
                return Err(self.fault(record, format!("the file is damaged: #{id} is part of itself")));
            }
            Size::Unknown if depth == DEPTH => {
                return Err(
                    self.fault(record, format!("shapes nest more than {DEPTH} deep, which is the limit"))
                );
            }
            Size::Unknown => sizes[number] = Size::Open,
        }
        let mut size = record.span.len() as u64;
        for part in self.references(record) {
            size = (size + self.expanded(part, sizes, depth + 1)?).min(EXPANDED_BYTES + 1);
        }
        sizes[number] = Size::Known(size);
        Ok(size)
    }
}

#[derive(Clone, Copy)]
enum Size {
    Unknown,
    /// Its parts are being measured.
    Open,
    Known(u64),
}

fn check_frame(text: &str) -> Result<(), Refusal> {
    let head = &text[..text.floor_char_boundary(4096)];
    if head.trim_start().starts_with('<') {
        return Err("this is ifcXML, which cannot be read; export the model as .ifc".into());
    }
    if !head.contains("ISO-10303-21") {
        return Err("is not an IFC file: it does not begin with ISO-10303-21".into());
    }
    if !text[text.floor_char_boundary(text.len().saturating_sub(1 << 16))..].contains("END-ISO-10303-21") {
        return Err("the file is cut short: it does not end in END-ISO-10303-21".into());
    }
    match declared_schema_bounded(text.as_bytes()).map(|schema| schema.to_uppercase()) {
        Some(schema) if schema.starts_with("IFC2X") || schema.starts_with("IFC4") => Ok(()),
        Some(schema) => {
            let schema = String::from_iter(schema.chars().filter(char::is_ascii_graphic).take(40));
            Err(format!("its schema is {schema}; export the model as IFC 2x3 or IFC 4").into())
        }
        None => Err("the file is damaged: its header has no FILE_SCHEMA".into()),
    }
}
