//! The published long forms that can be fetched, each pinned to a commit and a checksum.

use super::family;

#[cfg_attr(
    not(feature = "fetch"),
    expect(dead_code, reason = "only a download needs the pin")
)]
pub(super) struct Published {
    /// The short name.
    pub name: &'static str,
    pub schema_name: &'static str,
    /// The owner and name of a repository on GitHub.
    pub repository: &'static str,
    pub commit: &'static str,
    pub path: &'static str,
    pub sha256: &'static str,
}

/// The schema with this short name, or the latest edition of the one with this SCHEMA name.
pub(super) fn find(name: &str) -> Option<&'static Published> {
    (PUBLISHED
        .iter()
        .find(|published| published.name.eq_ignore_ascii_case(name)))
    .or_else(|| {
        PUBLISHED
            .iter()
            .find(|published| family::same_schema(name, published.schema_name))
    })
}

/// The schema that best reads a file that declares `name`.
pub(super) fn covering(name: &str) -> Option<&'static Published> {
    find(name).or_else(|| {
        PUBLISHED
            .iter()
            .find(|published| family::same_family(name, published.schema_name))
    })
}

/// Of editions that share a SCHEMA name, the latest comes first.
pub(super) const PUBLISHED: &[Published] = &[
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
        name: "ifc4x3",
        schema_name: "IFC4X3_ADD2",
        repository: "ThatOpen/engine_web-ifc",
        commit: "233e3aa7118d7364606dcb171206a89b3ed62657",
        path: "src/schema-generator/IFC4X3.exp",
        sha256: "f67c8762b13a099c28082061e6f16b9ef1284ceec34069792afc702725675860",
    },
];
