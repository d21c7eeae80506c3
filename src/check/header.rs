//! Checks a file's header against the small schema that Part 21 gives it.

use std::sync::LazyLock;

use crate::codec::{NumberMap, Plans, Targets, Validator};
use crate::mapping::Mapping;
use crate::part21::{Header, Parser};
use crate::problem::{Finding, ProblemKind};
use crate::resolve;

/// Every header starts with these, in this order.
const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

static SCHEMA: LazyLock<Mapping> = LazyLock::new(|| {
    let compiled = resolve::compile_text("header.exp", include_str!("header.exp"));
    Mapping::new(compiled.expect("the header's schema is sound").model)
});

pub(crate) fn header_findings(header: &Header) -> Vec<Finding> {
    // An entity of the writer's own starts with `!`, and has no schema.
    let entities = header.text.lines().filter(|line| !line.starts_with('!'));
    let mut messages = order_faults(&Vec::from_iter(entities.clone().map(keyword)));
    messages.extend(entities.flat_map(entity_faults));
    let finding = |message| ProblemKind::Header.with(format!("in the header, {message}"));
    messages.into_iter().map(finding).collect()
}

fn keyword(entity: &str) -> &str {
    entity.split('(').next().unwrap_or_default()
}

fn order_faults(keywords: &[&str]) -> Vec<String> {
    let count_fault = |required: &&str| match keywords.iter().filter(|it| *it == required).count() {
        0 => Some(format!("{required} is missing")),
        1 => None,
        count => Some(format!("{required} stands {count} times")),
    };
    let mut faults = Vec::from_iter(REQUIRED.iter().filter_map(count_fault));
    if faults.is_empty() && !keywords.starts_with(&REQUIRED) {
        faults.push(format!(
            "{} should come first, in this order",
            REQUIRED.join(", ")
        ));
    }
    faults
}

fn entity_faults(entity: &str) -> Vec<String> {
    let (mapping, name) = (&*SCHEMA, keyword(entity));
    if mapping.model.entity_named(name).is_none() {
        return vec![format!(
            "{name} is no standard entity; one of the writer's own starts with !"
        )];
    }
    let (text, mut parser) = (
        format!("#1={}", entity.trim_end_matches(';')),
        Parser::default(),
    );
    let Ok(instance) = parser.instance_from(&text) else {
        return vec![format!("{name} cannot be read")];
    };
    let (mut plans, mut findings) = (Plans::default(), Vec::new());
    let plan = plans.of_instance(mapping, &instance);
    let mut validator = Validator {
        mapping,
        targets: Targets {
            numbers: &NumberMap::default(),
            plans: &plans,
        },
        problems: &mut findings,
    };
    validator.instance(&plans[plan], &instance);
    findings.into_iter().map(|it| it.message).collect()
}
