//! The schemas that stepdb knows by name: how files declare them, which of them can share a
//! database, and where they are published.

/// The built-in schema for STEP files from CAD systems.
pub(crate) const CORE: &str = "core";

/// The short name of the schema that, once installed, reads STEP files from CAD in place of [`CORE`].
pub(crate) const FULL_MECHANICAL: &str = "ap242";

/// A schema under any of its names. Releases that share a SCHEMA name are one edition here.
/// Those of IFC are ordered by age.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Edition {
    Core,
    Ap203e1,
    Ap203e2,
    Ap214,
    Ap242,
    Pdm,
    Ap209e1,
    Ap209,
    Ap210e1,
    Ap210,
    Ap239,
    Ifc2x2,
    Ifc2x3,
    Ifc4,
    Ifc4x1,
    Ifc4x2,
    Ifc4x3,
}

/// Each edition, with the words that its names begin with. The first that matches counts.
const NAMES: &[(Edition, &[&str])] = &[
    (
        Edition::Ap203e2,
        &[
            "AP203_CONFIGURATION",
            "AP203E2",
            "AP203_E2",
            "AP203_ED2",
            "CONFIGURATION_CONTROL_3D_DESIGN",
            "CONFIGURATION_CONTROLLED_3D_DESIGN",
            "CONFIG_CONTROL_3D_DESIGN",
        ],
    ),
    (
        Edition::Ap203e1,
        &[
            "CONFIG_CONTROL_DESIGN",
            "CONFIGURATION_CONTROL_DESIGN",
            "AP203",
            "CCD_CLA",
        ],
    ),
    (
        Edition::Ap214,
        &[
            "AUTOMOTIVE_DESIGN",
            "AP214",
            "AP214IS",
            "AP214CD",
            "AP214DIS",
            "AP214E3",
        ],
    ),
    (
        Edition::Ap242,
        &["AP242", "AP242DIS", "MANAGED_MODEL_BASED_3D_ENGINEERING"],
    ),
    (Edition::Pdm, &["PDM_SCHEMA"]),
    (Edition::Ap209, &["AP209"]),
    (Edition::Ap209e1, &["STRUCTURAL_ANALYSIS_DESIGN"]),
    (Edition::Ap210, &["AP210"]),
    (
        Edition::Ap210e1,
        &["ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN"],
    ),
    (
        Edition::Ap239,
        &["AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM", "AP239"],
    ),
    (Edition::Ifc2x3, &["IFC2X3"]),
    (Edition::Ifc2x2, &["IFC2X2"]),
    (Edition::Ifc4, &["IFC4", "IFC2X4", "IFC4X0", "IFC4RC4"]),
    (Edition::Ifc4x1, &["IFC4X1"]),
    (Edition::Ifc4x3, &["IFC4X3"]),
    (Edition::Ifc4x2, &["IFC4X2"]),
];

impl Edition {
    /// The edition that has this SCHEMA name, short name or declared name.
    pub fn of(name: &str) -> Option<Self> {
        if name.eq_ignore_ascii_case(CORE) {
            return Some(Self::Core);
        }
        let name = stem(name);
        let matches = |words: &&str| {
            let rest = name.strip_prefix(words);
            // A protocol's ARM has the name of its MIM, but none of its entities.
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
                && name.ends_with("_ARM") == words.ends_with("_ARM")
        };
        let found = NAMES.iter().find(|(_, names)| names.iter().any(matches));
        found.map(|&(edition, _)| edition)
    }

    /// The edition that also reads this one's files, as the two agree on the order of attributes.
    fn read_with(self) -> Self {
        match self {
            Self::Core | Self::Ap203e1 | Self::Ap203e2 | Self::Ap214 | Self::Pdm => Self::Ap242,
            Self::Ap209e1 => Self::Ap209,
            Self::Ap210e1 => Self::Ap210,
            Self::Ifc2x2 => Self::Ifc2x3,
            Self::Ifc4x1 => Self::Ifc4,
            Self::Ifc4x2 => Self::Ifc4x3,
            other => other,
        }
    }
}

/// What files of a schema write in FILE_SCHEMA, which is not always its SCHEMA name.
pub(crate) fn declared_name(schema_name: &str) -> String {
    let name = schema_name.to_ascii_uppercase();
    let is_release = |word: &str| {
        ["ADD", "TC", "RC", "FINAL"]
            .contains(&word.trim_end_matches(|it: char| it.is_ascii_digit()))
    };
    // Any other suffix marks somebody's own extension, which must not pass for the standard.
    let is_standard = name.split('_').skip(1).all(is_release);
    match Edition::of(&name) {
        // No other program knows `core`, which is a subset of AP242.
        Some(Edition::Core) => "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF".to_owned(),
        // Only from IFC4X3 on do files name the addendum.
        Some(Edition::Ifc2x3) if is_standard => "IFC2X3".to_owned(),
        Some(Edition::Ifc4) if is_standard => "IFC4".to_owned(),
        Some(Edition::Ifc4x1) if is_standard => "IFC4X1".to_owned(),
        Some(Edition::Ifc4x2) if is_standard => "IFC4X2".to_owned(),
        Some(Edition::Ifc4x3) if name.contains("_DEV") => "IFC4X3_ADD2".to_owned(),
        // Files name a protocol's long form, even if it was compiled from its short form.
        Some(_) if name.ends_with("_MIM") || name.ends_with("_ARM") => name + "_LF",
        _ => name,
    }
}

/// Whether a file that declares these schemas may go into a database of `schema_name`.
pub(crate) fn belongs(declared: &[String], schema_name: &str) -> bool {
    let declared = plain_names(declared);
    declared.is_empty() || declared.iter().any(|name| compatible(name, schema_name))
}

/// Whether a file declares `schema_name` itself, under any of its names.
pub(crate) fn declares(declared: &[String], schema_name: &str) -> bool {
    plain_names(declared)
        .iter()
        .any(|name| same_schema(name, schema_name))
}

/// Whether a file declares AP203, AP214, AP242 or one of their subsets.
pub(crate) fn is_mechanical(declared: &[String]) -> bool {
    plain_names(declared)
        .iter()
        .any(|name| compatible(name, CORE))
}

pub(crate) fn same_schema(first: &str, second: &str) -> bool {
    stem(first) == stem(second)
        || Edition::of(first).is_some_and(|it| Edition::of(second) == Some(it))
}

/// Whether files of the two schemas can share a database.
pub(crate) fn compatible(first: &str, second: &str) -> bool {
    let reader = |name| Edition::of(name).map(Edition::read_with);
    same_schema(first, second) || reader(first).is_some_and(|it| reader(second) == Some(it))
}

/// The declared names as identifiers: without `{ 1 0 10303 ... }`, stray punctuation or blanks,
/// and one by one even where a single string lists several.
pub(crate) fn plain_names(declared: &[String]) -> Vec<String> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    (declared.iter().flat_map(|text| text.split([',', ';', '}'])))
        .filter_map(|part| part.split(['{', '(']).next())
        .map(|name| {
            name.split(|character| !is_word(character))
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join("_")
        })
        .filter(|name| !name.is_empty())
        .collect()
}

/// A long form is the same schema as its short form.
fn stem(name: &str) -> String {
    let name = name.to_ascii_uppercase();
    name.strip_suffix("_LF").unwrap_or(&name).to_owned()
}

/// A long form that can be fetched, pinned to a commit and a checksum.
#[cfg_attr(
    not(feature = "fetch"),
    expect(dead_code, reason = "only a download needs the pin")
)]
pub(crate) struct Published {
    /// The short name.
    pub name: &'static str,
    pub schema_name: &'static str,
    /// The owner and name of a repository on GitHub.
    pub repository: &'static str,
    pub commit: &'static str,
    pub path: &'static str,
    pub sha256: &'static str,
}

impl Published {
    /// The schema with this short name, or the latest release of the one with this SCHEMA name.
    pub fn named(name: &str) -> Option<&'static Self> {
        let by_short_name = PUBLISHED
            .iter()
            .find(|it| it.name.eq_ignore_ascii_case(name));
        by_short_name.or_else(|| {
            PUBLISHED
                .iter()
                .find(|it| same_schema(name, it.schema_name))
        })
    }

    /// The schema that best reads a file that declares `name`.
    pub fn covering(name: &str) -> Option<&'static Self> {
        Self::named(name).or_else(|| PUBLISHED.iter().find(|it| compatible(name, it.schema_name)))
    }
}

/// Of releases that share a SCHEMA name, the latest comes first.
pub(crate) const PUBLISHED: &[Published] = &[
    Published {
        name: "ap203",
        schema_name: "config_control_design",
        repository: "stepcode/stepcode",
        commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
        path: "data/ap203/ap203.exp",
        sha256: "020b4d25dbd0b6ee7d15099b978e3448f6699a72cb862d381e416e32187562f1",
    },
    Published {
        name: "ap203e2",
        schema_name: "Ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim_lf",
        repository: "stepcode/stepcode",
        commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
        path: "data/ap203e2/ap203e2_mim_lf.exp",
        sha256: "c68dd02200e2f4213e311553a4f6295effd168209de1fdc4e8003ce4c9ddd088",
    },
    Published {
        name: "ap209",
        schema_name: "ap209_multidisciplinary_analysis_and_design_mim_lf",
        repository: "stepcode/stepcode",
        commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
        path: "data/ap209/ap209_N8334_mim_lf.exp",
        sha256: "ce339ec544dc7b2afe2a5c761a3c853476fe4e0684138a5ec956fa2594cbc33b",
    },
    Published {
        name: "ap210",
        schema_name: "ap210_electronic_assembly_interconnect_and_packaging_design_mim_lf",
        repository: "stepcode/stepcode",
        commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
        path: "data/ap210e3/ap210e3_n8232_mim_lf.exp",
        sha256: "f82de432fae719b1d183ed09a5daca467565b3b32b48445a3c339bc0f6a15040",
    },
    Published {
        name: "ap214",
        schema_name: "AUTOMOTIVE_DESIGN",
        repository: "stepcode/stepcode",
        commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
        path: "data/ap214e3/AP214E3_2010.exp",
        sha256: "71ab140fe7f774321beee6a31e6fee2afc3973fd60350ae2018c74c211fb4295",
    },
    Published {
        name: "ap239",
        schema_name: "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF",
        repository: "stepcode/stepcode",
        commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
        path: "data/ap239/ap239_arm_lf.exp",
        sha256: "96487d8eeac28c4f60381f0a134ce393edb1fe726cd8c44483b2536a662e6210",
    },
    Published {
        name: "ap242",
        schema_name: "Ap242_managed_model_based_3d_engineering_mim_lf",
        repository: "tsun7170/SwiftSDAIap242ed4",
        commit: "a57964e5944550296bb637689961dc384669d318",
        path: "schema/ap242ed4/ap242ed4_mim_lf_TY.exp",
        sha256: "79ce759629a21e18ddcf8ce944c96c09eb80ff5dc48f365f456eed049863c299",
    },
    Published {
        name: "ap242e1",
        schema_name: "ap242_managed_model_based_3d_engineering_mim_lf",
        repository: "stepcode/stepcode",
        commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
        path: "data/ap242/242_n8324_mim_lf.exp",
        sha256: "cbfcb485ddfef7a5583cb1a3d088a27b8a828ac475ef9d17e26972db405abf4f",
    },
    Published {
        name: "ifc2x3",
        schema_name: "IFC2X3",
        repository: "stepcode/stepcode",
        commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
        path: "data/ifc2x3/IFC2X3_TC1.exp",
        sha256: "3648aa29f85b99e1c5fe374fd0d04b35d4f7da627ce1ac699dc7531fa2fe948e",
    },
    Published {
        name: "ifc4",
        schema_name: "IFC4_ADD2_TC1",
        repository: "louistrue/ifc-lite",
        commit: "9ac28dfb270d5807e84da5040ce904028b9a93e2",
        path: "packages/codegen/schemas/IFC4_ADD2_TC1.exp",
        sha256: "e0c50ac913c8617090dda3f7e24203ff0e13b30ec5fe2575941839a6edf3ac1c",
    },
    Published {
        name: "ifc4x1",
        schema_name: "IFC4X1",
        repository: "xBimTeam/XbimEssentials",
        commit: "e3c877712aeff39813219b9dd13383c266d07055",
        path: "Schemas/IFC4x1_FINAL.exp",
        sha256: "7385d9aed581e858fcb2f671d58c9dbb788282caf67f9e5b7e617d35a12cc61e",
    },
    Published {
        name: "ifc4x3",
        schema_name: "IFC4X3_ADD2",
        repository: "ThatOpen/engine_web-ifc",
        commit: "233e3aa7118d7364606dcb171206a89b3ed62657",
        path: "src/schema-generator/IFC4X3.exp",
        sha256: "f67c8762b13a099c28082061e6f16b9ef1284ceec34069792afc702725675860",
    },
];

#[cfg(test)]
mod tests;
