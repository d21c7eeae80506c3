//! Following references, both ways, against what the file's text says.

use std::collections::{BTreeMap, BTreeSet};

use stepdb::Strictness;

use crate::common::data_section;
use crate::{exported, for_each_seed};

/// The statement of each instance, by its number.
fn statements(data: &str) -> BTreeMap<i64, &str> {
    let lines = data.lines();
    lines.map(|line| (numbers(line)[0], line)).collect()
}

/// An instance's own number, then those that it refers to.
fn numbers(statement: &str) -> Vec<i64> {
    let outside_strings = statement.split('\'').step_by(2);
    let after_hashes = outside_strings.flat_map(|text| text.split('#').skip(1));
    let number = |text: &str| {
        text.split(|it: char| !it.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    after_hashes.filter_map(number).collect()
}

#[test]
fn an_extract_is_exactly_what_the_selection_leads_to() {
    for_each_seed(|rng, case| {
        let is_valid = rng.bool();
        let instances = if is_valid { &case.valid } else { &case.noisy };
        let database = case.import("a.db", &case.schema, instances, Strictness::Lenient);
        let whole = exported(&database);
        let whole = statements(&whole);
        let mut pending = rng.choose_multiple(whole.keys().copied(), 2);
        let sql = format!("SELECT value FROM json_each('{pending:?}')");
        let mut wanted = BTreeMap::new();
        while let Some(number) = pending.pop() {
            if let Some(&statement) = whole.get(&number)
                && wanted.insert(number, statement).is_none()
            {
                pending.extend(numbers(statement));
            }
        }
        let mut file = Vec::new();
        let summary = database.export_selection(&sql, None, &mut file).unwrap();
        let data = data_section(&String::from_utf8(file).unwrap());
        assert_eq!(statements(&data), wanted);
        assert!(!is_valid || summary.problems == 0, "{summary:?}");
    });
}

#[test]
fn an_instance_is_referred_to_by_exactly_those_that_name_it() {
    for_each_seed(|rng, case| {
        let database = case.import("a.db", &case.schema, &case.noisy, Strictness::Lenient);
        let whole = exported(&database);
        let whole = statements(&whole);
        for id in rng.choose_multiple(whole.keys().copied(), 5) {
            let referrers = database.instance(id).unwrap().referred_to_by;
            let naming = whole
                .iter()
                .filter(|(_, it)| numbers(it)[1..].contains(&id));
            assert_eq!(
                BTreeSet::from_iter(referrers.iter().map(|it| it.id)),
                BTreeSet::from_iter(naming.map(|(&number, _)| number)),
                "#{id}"
            );
        }
    });
}
