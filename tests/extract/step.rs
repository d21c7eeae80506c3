//! Parts of an assembly.

use fastrand::Rng;

use crate::common::{DB, Scratch};
use crate::{Extracted, import_sample, listed, query};

const PRODUCTS: &str = "SELECT id FROM product ORDER BY id";

/// Colours, a layer, an approval and annotations, shared between the stator and the rotor.
const PRESENTATION: &str = "
#901=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));
#902=STYLED_ITEM('stator',(#901),#86);
#903=STYLED_ITEM('rotor',(#901),#145);
#904=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#902,#903,#905),#183);
#905=CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('in the motor',(#901),#145,#903,(#198));
#906=PRESENTATION_LAYER_ASSIGNMENT('iron','',(#86,#145));
#907=APPROVAL_STATUS('approved');
#908=APPROVAL(#907,'');
#909=APPLIED_APPROVAL_ASSIGNMENT(#908,(#26,#110));
#910=POLYLINE('',(#106,#157));
#911=ANNOTATION_CURVE_OCCURRENCE('air gap',(#901),#910);
#912=DRAUGHTING_CALLOUT('air gap',(#911));
#913=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#163,#918,#912);
#914=REPRESENTATION_MAP(#24,#146);
#915=MAPPED_ITEM('',#914,#24);
#916=POLYLINE('',(#157,#106));
#917=ANNOTATION_CURVE_OCCURRENCE('note',(#901),#916);
#918=DRAUGHTING_MODEL('rotor',(#912,#915,#917),#113);
#919=REPRESENTATION_MAP(#24,#188);
#920=MAPPED_ITEM('',#919,#24);
#921=DRAUGHTING_MODEL('motor',(#920,#902),#183);";

fn motor(more: &str) -> Scratch {
    import_sample("samples/motor.step", "core", more)
}

fn product(motor: &Scratch, id: &str) -> Extracted {
    let sql = format!("SELECT _id FROM product WHERE id = '{id}'");
    Extracted::new(motor, "core", &sql)
}

#[test]
fn a_part_brings_its_shape_properties_and_tolerances_and_not_its_parent() {
    let motor = motor("");
    let rotor = product(&motor, "MT-520");
    assert_eq!(listed(rotor.query(PRODUCTS)), "MT-520");
    assert!((109..=171).all(|number| rotor.numbers().contains(&number)));
    assert_eq!(
        [188, 198].map(|number| rotor.statement(number)),
        ["", ""],
        "the motor's shape, and the rotor's place in it"
    );
    assert!(rotor.statement(210).ends_with(",(#109));"));
    let by_definition = Extracted::new(&motor, "core", "SELECT 111");
    assert_eq!(by_definition.text, rotor.text);
}

#[test]
fn the_top_assembly_brings_the_whole_file() {
    let motor = motor(PRESENTATION);
    let whole = motor.run(&["export", DB, "-o", "-"]);
    assert_eq!(product(&motor, "MT-500").text, whole);
}

#[test]
fn shared_presentation_is_cut_down_and_a_parts_own_view_stays_whole() {
    let motor = motor(PRESENTATION);
    let added = |part: &Extracted| Vec::from_iter(part.numbers().split_off(&900));
    let rotor = product(&motor, "MT-520");
    assert_eq!(
        added(&rotor),
        Vec::from_iter([901, 903, 904].into_iter().chain(906..=918))
    );
    assert!(rotor.statement(906).ends_with(",(#145));"));
    let stator = product(&motor, "MT-510");
    assert_eq!(added(&stator), [901, 902, 904, 906, 907, 908, 909, 921]);
    assert_eq!(
        stator.statement(921),
        "#921=DRAUGHTING_MODEL('motor',(#902),#183);"
    );
}

#[test]
fn each_product_of_a_sample_brings_the_components_that_its_bill_lists() {
    let gearbox = import_sample("samples/gearbox.step", "core", "");
    for id in listed(query(&gearbox, PRODUCTS)).split(", ") {
        let below = format!(
            "WITH RECURSIVE below (_id) AS (
               SELECT definition._id FROM product
               JOIN product_definition_formation AS formation ON of_product = product._id
               JOIN product_definition AS definition ON definition.formation = formation._id
               WHERE product.id = '{id}'
               UNION SELECT related_product_definition FROM v_product_definition_usage
               JOIN below ON relating_product_definition = below._id)
             SELECT DISTINCT product.id FROM below JOIN product_definition USING (_id)
             JOIN product_definition_formation AS formation ON formation._id = formation
             JOIN product ON product._id = of_product
             ORDER BY 1"
        );
        assert_eq!(
            listed(product(&gearbox, id).query(PRODUCTS)),
            listed(query(&gearbox, &below))
        );
    }
}

#[test]
fn instances_of_unknown_entities_that_refer_to_the_selection_are_counted() {
    let motor = motor("#901=HEAT_TREATMENT(#111);\n#902=HEAT_TREATMENT(#27);");
    let output = motor.attempt(&["export", DB, "-o", "out.stp", "--select", "SELECT 109"]);
    let notes = String::from_utf8_lossy(&output.stderr);
    assert!(notes.contains("1 instance of unknown entities"), "{notes}");
}

#[test]
fn any_selection_is_sound() {
    let motor = motor(PRESENTATION);
    let mut rng = Rng::with_seed(1);
    for _ in 0..4 {
        let ids = [rng.i64(1..=210), rng.i64(901..=921)];
        let sql = format!("SELECT value FROM json_each('{ids:?}')");
        let numbers = Extracted::new(&motor, "core", &sql).numbers();
        assert!(ids.iter().all(|id| numbers.contains(id)));
    }
}
