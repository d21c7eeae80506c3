//! Each aspect of an IFC object.

use stepdb::{Aspect, Schema};

use crate::common::project;
use crate::model::{Model, lines, real};

/// In millimetres: two walls of one type on the upper of two storeys, and an opening in the first.
fn building() -> Model {
    Model::ifc(
        "#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #2=IFCUNITASSIGNMENT((#1));
        #3=IFCCARTESIANPOINT((0.,0.,0.)); #4=IFCAXIS2PLACEMENT3D(#3,$,$); #5=IFCDIRECTION((0.,0.,1.));
        #6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#4,$);
        #7=IFCPROJECT('g-project',#8,'Project',$,$,$,$,(#6),#2); #8=IFCOWNERHISTORY($,$,$,$,$,$,$,1000);
        #10=IFCLOCALPLACEMENT($,#4); #11=IFCBUILDINGSTOREY('g-lower',#8,'Lower',$,$,#10,$,$,$,$);
        #12=IFCCARTESIANPOINT((0.,0.,3000.)); #13=IFCAXIS2PLACEMENT3D(#12,$,$); #14=IFCLOCALPLACEMENT($,#13);
        #15=IFCBUILDINGSTOREY('g-upper',#8,'Upper',$,$,#14,$,$,$,$);
        #20=IFCCARTESIANPOINT((1000.,0.,0.)); #21=IFCAXIS2PLACEMENT3D(#20,$,$); #22=IFCLOCALPLACEMENT(#14,#21);
        #23=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4000.,200.); #24=IFCEXTRUDEDAREASOLID(#23,#4,#5,2500.);
        #25=IFCSHAPEREPRESENTATION(#6,'Body','SweptSolid',(#24)); #26=IFCPRODUCTDEFINITIONSHAPE($,$,(#25));
        #27=IFCWALL('g-east',#8,'East',$,$,#22,#26,$,$); #28=IFCWALL('g-west',#8,'West',$,$,$,$,$,$);
        #29=IFCRELCONTAINEDINSPATIALSTRUCTURE('r1',#8,$,$,(#27,#28),#15);
        #30=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('60'),$); #31=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
        #32=IFCPROPERTYSET('p1',#8,'Common',$,(#30,#31)); #33=IFCWALLTYPE('g-brick',#8,'Brick',$,$,(#32),$,$,$,.STANDARD.);
        #34=IFCRELDEFINESBYTYPE('r2',#8,$,$,(#27,#28),#33); #35=IFCWALLTYPE('g-stud',#8,'Stud',$,$,(#32),$,$,$,.STANDARD.);
        #40=IFCQUANTITYLENGTH('Height',$,$,2500.,$); #41=IFCELEMENTQUANTITY('p2',#8,'Sizes',$,$,(#40));
        #42=IFCRELDEFINESBYPROPERTIES('r3',#8,$,$,(#27),#41);
        #50=IFCMATERIAL('Clay',$,$); #51=IFCRELASSOCIATESMATERIAL('r4',#8,$,$,(#27),#50);
        #52=IFCCLASSIFICATIONREFERENCE($,'21',$,$,$,$); #53=IFCRELASSOCIATESCLASSIFICATION('r5',#8,$,$,(#28),#52);
        #60=IFCCOLOURRGB($,1.,0.,0.); #61=IFCSURFACESTYLESHADING(#60,$); #62=IFCSURFACESTYLE('Paint',.BOTH.,(#61));
        #63=IFCSTYLEDITEM(#24,(#62),$);
        #70=IFCLOCALPLACEMENT(#22,#4); #71=IFCOPENINGELEMENT('g-hole',#8,'Hole',$,$,#70,$,$,$);
        #72=IFCRELVOIDSELEMENT('r6',#8,$,$,#27,#71);",
    )
}

#[track_caller]
fn check(old: &str, new: &str, expected: &[&str]) {
    building().check(&building().edit(old, new), expected);
}

#[test]
fn attributes_and_the_entity_are_named() {
    check(
        "'West',$",
        "'West','Inner'",
        &["changed West | attributes | description | - | Inner"],
    );
    check(
        "IFCWALL('g-west'",
        "IFCSLAB('g-west'",
        &["changed West | attributes | entity | ifc_wall | ifc_slab"],
    );
}

#[test]
fn the_header_owner_history_and_the_grouping_of_relationships_are_no_change() {
    check(",1000)", ",2000)", &[]);
    check("FILE_NAME(''", "FILE_NAME('other'", &[]);
    let split = building().edit("(#27,#28),#15", "(#27),#15");
    building().check(
        &split.with("#99=IFCRELCONTAINEDINSPATIALSTRUCTURE('r9',$,$,$,(#28),#15);"),
        &[],
    );
}

#[test]
fn sharing_a_point_or_writing_it_twice_is_no_change() {
    let twice = building()
        .edit("(#23,#4,", "(#23,#98,")
        .edit("#21=IFCAXIS2PLACEMENT3D(#20", "#21=IFCAXIS2PLACEMENT3D(#97");
    let twice = twice.with("#97=IFCCARTESIANPOINT((1000.,0.,0.)); #98=IFCAXIS2PLACEMENT3D(#99,$,$); #99=IFCCARTESIANPOINT((-0.,0.,0.));");
    building().check(&twice, &[]);
    twice.check(&building(), &[]);
}

#[test]
fn a_move_shows_in_the_world_for_all_that_it_carries() {
    check(
        "(1000.,0.,0.)",
        "(1300.,400.,0.)",
        &[
            "changed Hole | placement | position | (1000, 0, 3000) mm | (1300, 400, 3000) mm, moved by 500 mm",
            "changed East | placement | position | (1000, 0, 3000) mm | (1300, 400, 3000) mm, moved by 500 mm",
        ],
    );
    let raised = building()
        .edit("(0.,0.,3000.)", "(0.,0.,3100.)")
        .edit("(1000.,0.,0.)", "(1000.,0.,-100.)");
    building().check(&raised, &["changed Upper | placement | position | (0, 0, 3000) mm | (0, 0, 3100) mm, moved by 100 mm"]);
}

#[test]
fn turning_a_storey_moves_and_turns_what_stands_on_it() {
    let turned = building()
        .edit("(#12,$,$)", "(#12,#5,#99)")
        .with("#99=IFCDIRECTION((0.,2.,0.));");
    assert_eq!(
        building().changes_to(&turned)[3..],
        [
            "changed East | placement | orientation | x (1, 0, 0), z (0, 0, 1) | x (0, 1, 0), z (0, 0, 1), turned by 90°",
            "changed East | placement | position | (1000, 0, 3000) mm | (0, 1000, 3000) mm, moved by 1414.21 mm",
        ]
    );
}

#[test]
fn placements_in_a_circle_are_compared_as_written() {
    let old = building().edit("#14=IFCLOCALPLACEMENT($", "#14=IFCLOCALPLACEMENT(#22");
    old.check(&old, &[]);
    assert_eq!(old.changes_to(&old.edit("3000.", "3001.")).len(), 3);
}

#[test]
fn geometry_and_appearance_are_told_apart() {
    check(
        "#5,2500.",
        "#5,2800.",
        &["changed East | geometry | Body: ifc_extruded_area_solid.depth | 2500 mm | 2800 mm"],
    );
    check(
        "($,1.,0.,0.)",
        "($,0.5,0.,0.)",
        &["changed East | appearance | Body.Paint: ifc_colour_rgb.red | 1 | 0.5"],
    );
    check(
        "1.E-05",
        "1.E-03",
        &[
            "changed Project | attributes | representation_contexts: ifc_geometric_representation_context.precision | 0.00001 | 0.001",
        ],
    );
}

#[test]
fn a_property_has_its_old_and_new_value() {
    check(
        "$,2500.,$",
        "$,2600.,$",
        &["changed East | properties | Sizes.Height | 2500 mm | 2600 mm"],
    );
    check(
        "'Height'",
        "'Depth'",
        &[
            "changed East | properties | Sizes.Depth | - | 2500 mm",
            "changed East | properties | Sizes.Height | 2500 mm | -",
        ],
    );
    check(
        "(#27),#41",
        "(#27,#28),#41",
        &["changed West | properties | Sizes.Height | - | 2500 mm"],
    );
}

#[test]
fn an_occurrence_has_the_properties_of_its_type_unless_it_overrides_them() {
    let overriding = |rating: &str| {
        building().with(&format!(
            "#97=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('{rating}'),$);
            #98=IFCPROPERTYSET('p9',$,'Common',$,(#97)); #99=IFCRELDEFINESBYPROPERTIES('r9',$,$,$,(#27),#98);"
        ))
    };
    building().check(&overriding("60"), &[]);
    building().check(
        &overriding("90"),
        &["changed East | properties | Common.FireRating | 60 | 90"],
    );
    overriding("90").check(
        &overriding("90").edit("'60'", "'30'"),
        &["West", "Brick", "Stud"]
            .map(|name| format!("changed {name} | properties | Common.FireRating | 60 | 30"))
            .each_ref()
            .map(String::as_str),
    );
}

#[test]
fn relationships_have_their_own_aspects() {
    let west_in = |relationship| building().with(relationship);
    let lower = west_in("#99=IFCRELCONTAINEDINSPATIALSTRUCTURE('r9',$,$,$,(#28),#11);")
        .edit("(#27,#28),#15", "(#27),#15");
    building().check(
        &lower,
        &["changed West | container | contained in | Upper (g-upper) | Lower (g-lower)"],
    );
    let stud = west_in("#99=IFCRELDEFINESBYTYPE('r9',$,$,$,(#28),#35);")
        .edit("(#27,#28),#33", "(#27),#33");
    building().check(
        &stud,
        &["changed West | type | type | Brick (g-brick) | Stud (g-stud)"],
    );
    check(
        "'Clay'",
        "'Lime'",
        &["changed East | material | material.Clay: ifc_material.name | Clay | Lime"],
    );
    check(
        "'21'",
        "'22'",
        &[
            "changed West | classification | classification.21: ifc_classification_reference.identification | 21 | 22",
        ],
    );
    check(
        "#27,#71",
        "#28,#71",
        &[
            "changed Hole | relationships | East (g-east) | ifc_rel_voids_element | -",
            "changed Hole | relationships | West (g-west) | - | ifc_rel_voids_element",
            "changed East | relationships | Hole (g-hole) | ifc_rel_voids_element | -",
            "changed West | relationships | Hole (g-hole) | - | ifc_rel_voids_element",
        ],
    );
}

#[test]
fn quantities_are_compared_in_their_units() {
    let in_metres = building()
        .edit(".MILLI.", "$")
        .map_tokens(|keyword, token| {
            let has_lengths = [
                "IFCCARTESIANPOINT",
                "IFCRECTANGLEPROFILEDEF",
                "IFCEXTRUDEDAREASOLID",
                "IFCQUANTITYLENGTH",
            ];
            Some(format!(
                "{:?}",
                real(token).filter(|_| has_lengths.contains(&keyword))? / 1000.0
            ))
        });
    building().check(
        &in_metres,
        &["changed Project | attributes | units_in_context: ifc_si_unit.prefix | milli | -"],
    );

    let own_unit = |value: &str| {
        building()
            .edit("$,2500.,$", &format!("#99,{value},$"))
            .with("#99=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);")
    };
    building().check(&own_unit("250."), &[]);
    building().check(
        &own_unit("2500."),
        &["changed East | properties | Sizes.Height | 2500 mm | 2500 cm"],
    );
}

#[test]
fn the_tolerance_is_a_length() {
    let moved = building()
        .edit("(1000.,0.,0.)", "(1000.4,0.,0.)")
        .edit("#5,2500.", "#5,2499.6");
    let count = |millimetres| {
        building()
            .compare_with(&moved, |it| it.tolerance_mm(millimetres))
            .changes
            .len()
    };
    assert_eq!([count(0.5), count(0.3)], [0, 3]);
}

#[test]
fn new_global_ids_are_changes_of_key_and_no_more() {
    let renewed = building().edit("'g-", "'h-");
    for new in [renewed.clone(), renewed.edit("3000.", "3000.00001")] {
        let comparison = building().compare_with(&new, |it| it);
        assert_eq!(
            (comparison.added, comparison.removed, comparison.changed),
            (0, 0, 8)
        );
        for change in comparison.changes {
            assert_eq!(change.field.as_deref(), Some("global_id"));
            assert_eq!(change.old.unwrap().replace("g-", "h-"), change.key.unwrap());
        }
    }
    let comparison = building().compare_with(&renewed.edit("#5,2500.", "#5,2800."), |it| it);
    assert_eq!(lines(&comparison)[..2], ["added East", "removed East"]);
    assert_eq!(comparison.changed, 7);
}

#[test]
fn new_global_ids_of_what_is_no_object_take_one_row_for_each_entity() {
    let renewed = building().edit("'r2'", "'s2'").edit("'p1'", "'q1'");
    building().check(
        &renewed,
        &[
            "changed Common | attributes | global_id | p1 | q1",
            "changed ifc_rel_defines_by_type | attributes | global_id | r2 | s2",
        ],
    );
}

#[test]
fn an_instance_that_belongs_to_no_object_is_compared() {
    let old = building().with("#99=IFCMATERIAL('Spare','Unused',$);");
    old.check(
        &old.edit("Unused", "Idle"),
        &["changed Spare | attributes | description | Unused | Idle"],
    );
    building().check(
        &old,
        &["added Spare | attributes | - | - | ifc_material('Spare', 'Unused')"],
    );
}

#[test]
fn a_shape_lists_only_its_first_differences() {
    let outline = |y: u32| {
        let points: String = (0..8)
            .map(|x| format!("#10{x}=IFCCARTESIANPOINT(({x}.,{y}.));"))
            .collect();
        building().edit("(#24))", "(#24,#99))").with(&format!(
            "{points} #99=IFCPOLYLINE((#100,#101,#102,#103,#104,#105,#106,#107));"
        ))
    };
    let changes = outline(0).changes_to(&outline(1));
    assert_eq!(
        changes[0],
        "changed East | geometry | Body: ifc_polyline.points[0] | (0, 0) mm | (0, 1) mm"
    );
    assert_eq!(
        changes[5..],
        ["changed East | geometry | and 3 more | - | -"]
    );
}

#[test]
fn editions_are_compared_by_the_names_of_attributes() {
    let text = std::fs::read_to_string(project("samples/ifc/ifc4_subset.exp")).unwrap();
    let (before, material) = text
        .split_once("ENTITY IfcMaterial ")
        .or(text.split_once("ENTITY IfcMaterial\n"))
        .unwrap();
    let earlier = format!(
        "{before}ENTITY IfcMaterial {}",
        material.replacen("Name :", "Grade : OPTIONAL IfcLabel; Name :", 1)
    );
    let earlier = Schema::parse(
        "earlier.exp",
        &earlier.replace("Identification :", "ItemReference :"),
    )
    .unwrap();
    let old = |grade| {
        Model::parse(
            &building()
                .edit("('Clay'", &format!("({grade},'Clay'"))
                .text(),
            &earlier,
        )
    };
    old("$").check(&building(), &[]);
    let changes = old("'A'").compare_with(&building(), |it| it).changes;
    assert!(
        matches!(&changes[..], [only] if only.aspect == Some(Aspect::Material)),
        "{changes:?}"
    );
}
