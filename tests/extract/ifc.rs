//! Parts of a building.

use fastrand::Rng;

use crate::common::{DB, Scratch, corpus, project};
use crate::{Extracted, import_sample, listed, query};

const PRODUCTS: &str = "SELECT name FROM v_ifc_product ORDER BY name";

fn schema() -> String {
    project("samples/ifc/ifc4_subset.exp")
}

fn house(more: &str) -> Scratch {
    import_sample("samples/house.ifc", &schema(), more)
}

fn named(house: &Scratch, name: &str) -> Extracted {
    let sql = format!("SELECT _id FROM ifc_root WHERE name = '{name}'");
    Extracted::new(house, &schema(), &sql)
}

#[test]
fn a_wall_brings_its_opening_and_the_structure_above_but_not_its_door_or_neighbours() {
    let house = house("");
    let wall = named(&house, "South wall 0");
    assert_eq!(
        listed(wall.query(PRODUCTS)),
        "Door opening, Ground floor, House, Plot, South wall 0"
    );
    assert!(wall.statement(133).ends_with(",(#69),#32);"));
    assert!(wall.statement(193).ends_with(",#15,(#32));"));
    assert_eq!(wall.statement(128), "", "the opening is no longer filled");
    for report in ["elements", "element_properties"] {
        let sql = format!("SELECT * FROM report_{report} WHERE _id = 69");
        let expected = query(&house, &sql)
            .to_string()
            .replace("whole.stp", "part.stp");
        assert_eq!(wall.query(&sql).to_string(), expected);
    }
}

#[test]
fn a_storey_brings_its_spaces_and_contents_and_keeps_their_connections() {
    let storey = named(&house(""), "Ground floor");
    let products = listed(storey.query(PRODUCTS));
    for (name, is_exported) in [
        ("0.2", true),
        ("Front door", true),
        ("Partition 0", true),
        ("Upper floor", false),
        ("Partition 1", false),
    ] {
        assert_eq!(products.contains(name), is_exported, "{name}: {products}");
    }
    assert!(storey.statement(128).contains("IFCRELFILLSELEMENT"));
    assert!(storey.statement(194).ends_with(",(#69,#76,#86,#93),#22);"));
}

#[test]
fn styles_layers_materials_and_parts_come_along_and_groups_only_when_chosen() {
    let house = house(
        "#901=IFCCOLOURRGB($,1.,0.,0.);
         #902=IFCSURFACESTYLESHADING(#901,$);
         #903=IFCSURFACESTYLE('red',.BOTH.,(#902));
         #904=IFCSTYLEDITEM(#73,(#903),$);
         #905=IFCSTYLEDITEM(#83,(#903),$);
         #906=IFCPRESENTATIONLAYERASSIGNMENT('walls',$,(#84,#74),$);
         #907=IFCMATERIAL('Render',$,$);
         #908=IFCRELASSOCIATESMATERIAL('0000000000000000000908',$,$,$,(#86,#76),#907);
         #909=IFCBEAM('0000000000000000000909',$,'Lintel',$,$,$,$,$,$);
         #910=IFCBEAM('0000000000000000000910',$,'Ring beam',$,$,$,$,$,$);
         #911=IFCRELAGGREGATES('0000000000000000000911',$,$,$,#76,(#909,#910));
         #912=IFCGROUP('0000000000000000000912',$,'Shady side',$,$);
         #913=IFCRELASSIGNSTOGROUP('0000000000000000000913',$,$,$,(#76,#174),$,#912);",
    );
    let added = |name| Vec::from_iter(named(&house, name).numbers().split_off(&900));
    assert_eq!(
        added("North wall 0"),
        [901, 902, 903, 904, 906, 907, 908, 909, 910, 911]
    );
    assert!(!added("Lintel").contains(&910));
    let group = listed(named(&house, "Shady side").query("SELECT name FROM v_ifc_wall"));
    assert_eq!(group, "North wall 0, North wall 1");
}

/// As in IFC2X3, where a placement with no product is an error.
#[test]
fn where_every_placement_needs_an_owner_a_door_leaves_its_wall_and_stays_in_place() {
    let scratch = Scratch::new();
    let text = std::fs::read_to_string(schema()).unwrap();
    let start = text.find("ENTITY IfcObjectPlacement ").unwrap();
    let end = start + text[start..].find("END_ENTITY").unwrap();
    let inverse = "INVERSE Owner : SET [1:1] OF IfcProduct FOR ObjectPlacement; ";
    let strict = scratch.write("old.exp", [&text[..end], inverse, &text[end..]].concat());
    let strict = strict.to_str().unwrap();
    let house = import_sample(
        "samples/house.ifc",
        strict,
        "#901=IFCDIRECTION((0.,2.));
         #902=IFCCARTESIANPOINT((10.,20.));
         #903=IFCAXIS2PLACEMENT2D(#902,#901);",
    );
    let turn = "UPDATE ifc_local_placement SET relative_placement = 903 WHERE _id = 62";
    house.connect().execute(turn, []).unwrap();

    let door = Extracted::new(&house, strict, "SELECT 127");
    assert_eq!(
        listed(door.query(PRODUCTS)),
        "Front door, Ground floor, House, Plot"
    );
    assert_eq!(
        [120, 904, 905, 906, 907].map(|number| door.statement(number)),
        [
            "#120=IFCLOCALPLACEMENT(#31,#904);",
            "#904=IFCAXIS2PLACEMENT3D(#905,#906,#907);",
            "#905=IFCCARTESIANPOINT((9.9,22.0,0.0));",
            "#906=IFCDIRECTION((0.0,0.0,1.0));",
            "#907=IFCDIRECTION((0.0,1.0,0.0));",
        ]
    );

    // A cycle has no frame to fold, so the placements come as they are, with their owners.
    let cycle = "UPDATE ifc_local_placement SET placement_rel_to = 109 WHERE _id = 62";
    house.connect().execute(cycle, []).unwrap();
    let door = Extracted::new(&house, strict, "SELECT 127");
    assert!(listed(door.query(PRODUCTS)).contains("South wall 0"));
}

#[test]
fn any_selection_is_sound() {
    let house = house("");
    let mut rng = Rng::with_seed(1);
    for _ in 0..8 {
        let ids = Vec::from_iter((0..rng.usize(1..4)).map(|_| rng.i64(1..=196)));
        let sql = format!("SELECT value FROM json_each('{ids:?}')");
        let numbers = Extracted::new(&house, &schema(), &sql).numbers();
        assert!(ids.iter().chain(&[11]).all(|id| numbers.contains(id)));
    }
}

#[test]
fn the_doors_of_a_public_ifc2x3_model_stay_where_they_were() {
    let Some(root) = corpus("") else { return };
    let (whole, schema) = (Scratch::new(), format!("{root}/schemas/long/ifc2x3.exp"));
    let model = format!("{root}/corpus/ifc/duplex.ifc");
    whole.run(&["import", DB, &model, "--schema", &schema]);
    let doors = Extracted::new(&whole, &schema, "SELECT _id FROM ifc_door");
    let places = "SELECT global_id, round(x_m, 9) + 0, round(y_m, 9) + 0, round(z_m, 9) + 0
                  FROM report_element_placements JOIN ifc_door USING (_id) ORDER BY 1";
    assert_eq!(doors.query(places), query(&whole, places));
    assert_eq!(doors.query(places).as_array().unwrap().len(), 14);
    assert_eq!(listed(doors.query("SELECT name FROM v_ifc_wall")), "");
}
