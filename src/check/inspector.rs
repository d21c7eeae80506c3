//! Finds in stored instances what importing them would find.

use std::borrow::Borrow;
use std::ops::RangeInclusive;

use crate::Result;
use crate::codec::{Aside, NumberMap, Plans, Target, Targets, Validator};
use crate::database::files::File;
use crate::mapping::Mapping;
use crate::part21::Parser;
use crate::problem::{Finding, ProblemKind};
use crate::reader::{Record, Scanner};

/// How many instances' types a [`StreamInspector`] reads at a time, at four bytes each.
const SEGMENT_INSTANCES: i64 = if cfg!(test) { 64 } else { 1 << 19 };

/// Checks the instances of one file, given the type of each of its numbers.
pub(crate) struct Inspector<'a, Numbers = NumberMap> {
    mapping: &'a Mapping,
    numbers: Numbers,
    findings: Vec<Finding>,
}

/// An [`Inspector`] for a scan, whose memory does not grow with the file.
///
/// It holds the types of the instances near the scan, and looks up each one that is farther off.
/// It takes them from `_instance`, so it misses a reference to what was only half deleted in SQL.
pub(crate) struct StreamInspector<'r, 'a> {
    scanner: &'r Scanner<'a>,
    file: &'r File,
    segment: Option<RangeInclusive<i64>>,
    inspector: Inspector<'a>,
}

impl<'a, Numbers: Borrow<NumberMap>> Inspector<'a, Numbers> {
    pub fn new(mapping: &'a Mapping, numbers: Numbers) -> Self {
        Self {
            mapping,
            numbers,
            findings: Vec::new(),
        }
    }

    pub fn record_findings(
        &mut self,
        record: &Record,
        plans: &Plans,
    ) -> impl Iterator<Item = Finding> + use<'_, 'a, Numbers> {
        self.findings.extend_from_slice(record.faults());
        let is_unreadable = |aside: &Aside| {
            let text = aside.value.as_deref().unwrap_or("$");
            Parser::default().parameter(text.as_bytes()).is_err()
        };
        if record.is_deleted() {
            self.inconsistent("the instance is deleted, but some of its rows remain");
        } else if record.asides().iter().any(is_unreadable) {
            self.inconsistent("its rows do not make a Part 21 instance");
        } else {
            if record.type_id.is_none() {
                let label = &record.ty.label;
                self.inconsistent(&format!(
                    "its rows make it a {label}, which _instance does not say"
                ));
            }
            let mut validator = Validator {
                mapping: self.mapping,
                targets: Targets {
                    numbers: self.numbers.borrow(),
                    plans,
                },
                problems: &mut self.findings,
            };
            validator.record(record);
            let retired = record.asides().iter().filter_map(Aside::problem);
            self.findings.extend(retired);
        }
        self.findings.drain(..)
    }

    fn inconsistent(&mut self, message: &str) {
        let finding = ProblemKind::InconsistentRows.with(message);
        self.findings.push(finding);
    }
}

impl<'r, 'a> StreamInspector<'r, 'a> {
    pub fn new(scanner: &'r Scanner<'a>, file: &'r File) -> Self {
        Self {
            scanner,
            file,
            segment: None,
            inspector: Inspector::new(scanner.tables.mapping, NumberMap::default()),
        }
    }

    pub fn findings(
        &mut self,
        record: &Record,
    ) -> Result<impl Iterator<Item = Finding> + use<'_, 'r, 'a>> {
        let segment = match self.segment.clone() {
            Some(segment) if segment.contains(&record.id) => segment,
            _ => self.read_segment(record.id)?,
        };
        let mut distant = Vec::new();
        if segment != self.file.ids() {
            let targets = Targets {
                numbers: &self.inspector.numbers,
                plans: &self.scanner.plans(),
            };
            record.each_reference(|_, id| {
                let is_distant = !segment.contains(&id) && self.file.ids().contains(&id);
                if is_distant && matches!(targets.get(id - record.base), Target::Missing) {
                    distant.push(id);
                }
            });
        }
        for id in distant {
            let numbers = &mut self.inspector.numbers;
            self.scanner.add_recorded(self.file, id..=id, numbers)?;
        }
        Ok(self
            .inspector
            .record_findings(record, &self.scanner.plans()))
    }

    fn read_segment(&mut self, first: i64) -> Result<RangeInclusive<i64>> {
        let (scanner, file) = (self.scanner, self.file);
        let start = self.segment.as_ref().map_or(file.base, |_| first);
        let segment = start..=scanner.window_end(first..=file.last_id, SEGMENT_INSTANCES)?;
        self.inspector.numbers = scanner.external_numbers(file)?;
        scanner.add_recorded(file, segment.clone(), &mut self.inspector.numbers)?;
        Ok(self.segment.insert(segment).clone())
    }
}
