//! EXPRESS names as SQL names.

use heck::ToSnakeCase;
use rustc_hash::FxHashSet;

use super::Role;

/// `IfcAxis2Placement3D` becomes `ifc_axis2_placement_3d`.
///
/// Released databases depend on every detail of this, so Cargo.toml allows only one version of heck.
pub(crate) fn snake_case(name: &str) -> String {
    if name.contains('_') || !name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        return name.to_ascii_lowercase();
    }
    if let Some(name) = plain_words(name) {
        return name;
    }
    // heck would cut `3D` in two, so it is made a word of its own first.
    let mut spaced = String::new();
    let mut rest = name;
    while let Some(at) = rest
        .as_bytes()
        .windows(2)
        .position(|pair| matches!(pair, [b'1'..=b'4', b'D']))
    {
        let (before, after) = (&rest[..at], &rest[at + 2..]);
        let is_word = !before.ends_with(|last: char| last.is_ascii_digit())
            && (!after.starts_with(|next: char| next.is_ascii_lowercase())
                || after.starts_with("non"));
        match is_word {
            true => spaced.extend([before, " ", &rest[at..=at], "d "]),
            false => spaced.push_str(&rest[..at + 2]),
        }
        rest = after;
    }
    spaced.push_str(rest);
    spaced.to_snake_case()
}

/// The same for a name that is only capitalised words, as most are. heck takes a third of the time
/// that loading an IFC schema does, and every command loads one.
fn plain_words(name: &str) -> Option<String> {
    let (mut words, mut previous) = (String::with_capacity(2 * name.len()), None);
    for letter in name.chars() {
        match (previous, letter) {
            (Some('a'..='z'), 'A'..='Z') => words.push('_'),
            (None, 'A'..='Z') | (_, 'a'..='z') => {}
            _ => return None,
        }
        words.push(letter.to_ascii_lowercase());
        previous = Some(letter);
    }
    Some(words)
}

/// Hands out distinct names. A taken one gets the first free suffix of `_2`, `_3` and so on.
#[derive(Default)]
pub(super) struct Namespace {
    taken: FxHashSet<String>,
    reserved: &'static [&'static str],
}

impl Namespace {
    pub fn of_relations() -> Self {
        // Real schemas have entities such as `report_item`, so the prefix cannot be reserved whole.
        // This list never grows, as that would rename the tables of released databases. A newer
        // report is left out where an entity has its name.
        let reserved = &[
            "refinery_schema_history",
            "report_analyses",
            "report_bom",
            "report_dimensions",
            "report_element_properties",
            "report_elements",
            "report_external_references",
            "report_files",
            "report_instances",
            "report_migrations",
            "report_parts",
            "report_problems",
            "report_properties",
            "report_tolerances",
        ];
        Self {
            reserved,
            ..Self::default()
        }
    }

    pub fn with(names: &[String]) -> Self {
        Self {
            taken: names.iter().cloned().collect(),
            ..Self::default()
        }
    }

    pub fn claim(&mut self, mut wanted: String) -> String {
        // SQLite keeps this prefix for itself, and no suffix gets round that.
        if !self.reserved.is_empty() && (wanted.starts_with("sqlite_") || wanted == "sqlite") {
            wanted.insert_str(0, "e_");
        }
        self.claim_stem(wanted, &[])
    }

    /// Claims a name together with the names of the columns that go with it.
    pub fn claim_stem(&mut self, wanted: String, roles: &[Role]) -> String {
        let mut stem = wanted.clone();
        for attempt in 2.. {
            if self.is_free(&stem, roles) {
                break;
            }
            stem = format!("{wanted}_{attempt}");
        }
        self.taken.insert(stem.clone());
        self.taken
            .extend(roles.iter().map(|role| role.column(&stem)));
        stem
    }

    pub fn is_free(&self, stem: &str, roles: &[Role]) -> bool {
        !self.taken.contains(stem)
            && !self.reserved.contains(&stem)
            && roles
                .iter()
                .all(|role| !self.taken.contains(&role.column(stem)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_words_are_split_as_heck_splits_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        let names = (0..5000).map(|_| {
            let letters =
                (0..rng.usize(..8)).map(|_| ['a', 'b', 'c', 'A', 'D', '3'][rng.usize(..6)]);
            String::from_iter(letters)
        });
        let plain: Vec<_> = names
            .filter_map(|it| Some((plain_words(&it)?, it)))
            .collect();
        assert!(plain.len() > 1000);
        for (words, name) in plain {
            assert_eq!(words, name.to_snake_case());
        }
    }

    #[test]
    fn names_become_snake_case() {
        for (name, expected) in [
            ("IfcWallStandardCase", "ifc_wall_standard_case"),
            ("IfcAxis2Placement3D", "ifc_axis2_placement_3d"),
            ("Ifc2DCompositeCurve", "ifc_2d_composite_curve"),
            (
                "IfcCartesianTransformationOperator3DnonUniform",
                "ifc_cartesian_transformation_operator_3d_non_uniform",
            ),
            ("Axis2Direction", "axis2_direction"),
            ("IfcSIUnit", "ifc_si_unit"),
            ("Axis2_Placement3D", "axis2_placement3d"),
            ("PRODUCT", "product"),
            ("IfcURIReference", "ifc_uri_reference"),
            ("IfcPHMeasure", "ifc_ph_measure"),
            ("A1B2c3", "a1b2c3"),
            ("WarpingConstantX2", "warping_constant_x2"),
            ("aB", "a_b"),
        ] {
            assert_eq!(snake_case(name), expected);
        }
    }
}
