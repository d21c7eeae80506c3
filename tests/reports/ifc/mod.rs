//! The IFC reports, under the published schemas.

use serde_json::json;

use crate::common::{DB, Scratch, corpus, part21};

/// The products here leave out their later attributes, which differ from release to release.
const MODEL: &str = "
#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#2=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#4=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);
#5=IFCDERIVEDUNIT((#6,#7),.LINEARVELOCITYUNIT.,$);#6=IFCDERIVEDUNITELEMENT(#4,-1);#7=IFCDERIVEDUNITELEMENT(#3,1);
#8=IFCUNITASSIGNMENT((#1,#2,#5));
#10=IFCBUILDINGSTOREY('s',$,'First');#11=IFCSPACE('r',$,'room');#12=IFCWALL('w',$,'wall');
#13=IFCOPENINGELEMENT('o',$,'opening');#14=IFCDOOR('d',$,'door');#15=IFCSTAIR('t',$,'stair');
#16=IFCSTAIRFLIGHT('f',$,'flight');#17=IFCMEMBER('m',$,'stringer');#18=IFCBEAM('a',$,'loop a');#19=IFCBEAM('b',$,'loop b');
#20=IFCRELAGGREGATES('',$,$,$,#10,(#11));#21=IFCRELCONTAINEDINSPATIALSTRUCTURE('',$,$,$,(#12,#15),#11);
#22=IFCRELVOIDSELEMENT('',$,$,$,#12,#13);#23=IFCRELFILLSELEMENT('',$,$,$,#13,#14);
#24=IFCRELAGGREGATES('',$,$,$,#15,(#16));#25=IFCRELNESTS('',$,$,$,#16,(#17));
#26=IFCRELAGGREGATES('',$,$,$,#18,(#19));#27=IFCRELAGGREGATES('',$,$,$,#19,(#18));
#30=IFCWALLTYPE('y',$,'Brick',$,$,(#32,#35));#31=IFCRELDEFINESBYTYPE('',$,$,$,(#12),#30);
#32=IFCPROPERTYSET('',$,'Set',$,(#33,#34,#36));
#33=IFCPROPERTYSINGLEVALUE('Kept',$,IFCBOOLEAN(.T.),$);#34=IFCPROPERTYSINGLEVALUE('Overridden',$,IFCLABEL('old'),$);
#35=IFCDOORLININGPROPERTIES('',$,'Lining',$,120.);#36=IFCPROPERTYSINGLEVALUE('Unset',$,IFCLABEL('old'),$);
#40=IFCPROPERTYSET('',$,'Set',$,(#41,#42,#43,#44,#45,#46,#47,#48,#50));
#41=IFCPROPERTYSINGLEVALUE('Overridden',$,IFCLABEL('007'),$);#42=IFCPROPERTYSINGLEVALUE('Unset',$,$,$);
#43=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW')),$);
#44=IFCPROPERTYENUMERATEDVALUE('Uses',$,(IFCLABEL('A'),IFCLABEL('B')),$);
#45=IFCPROPERTYLISTVALUE('Sizes',$,(IFCPOSITIVELENGTHMEASURE(1.5),IFCPOSITIVELENGTHMEASURE(2.)),$);
#46=IFCPROPERTYBOUNDEDVALUE('Speed',$,IFCLINEARVELOCITYMEASURE(9.),$,$);
#47=IFCPROPERTYTABLEVALUE('Curve',$,(IFCINTEGER(1),IFCINTEGER(2)),(IFCREAL(0.5),IFCREAL(0.7)),$,$,$);
#48=IFCCOMPLEXPROPERTY('Outer',$,'',(#49,#48));#49=IFCPROPERTYSINGLEVALUE('Inner',$,IFCLENGTHMEASURE(3.),#3);
#50=IFCPROPERTYLISTVALUE('Names',$,(IFCLABEL('only')),$);
#60=IFCELEMENTQUANTITY('',$,'Qto',$,$,(#61,#62));#61=IFCQUANTITYAREA('Area',$,$,4.5);
#62=IFCPHYSICALCOMPLEXQUANTITY('Layer',$,(#63),'',$,$);#63=IFCQUANTITYLENGTH('Width',$,$,90.);
";

fn check(release: &str, relations: &str) {
    let Some(schema) = corpus(&format!("schemas/long/{release}.exp")) else {
        return;
    };
    let scratch = Scratch::new();
    let model = part21(&format!("{MODEL}{relations}"));
    scratch.write(
        "in/other.ifc",
        model
            .replace(".MILLI.", ".CENTI.")
            .replace("First", "Other"),
    );
    scratch.write("in/tested.ifc", model);
    scratch.run(&["import", DB, "in", "--schema", &schema]);
    assert_eq!(
        scratch.rows("SELECT name, type_name, storey FROM report_elements WHERE file = 'tested.ifc' ORDER BY _id"),
        json!([
            ["First", null, null],
            ["room", null, "First"],
            ["wall", "Brick", "First"],
            ["opening", null, "First"],
            ["door", null, "First"],
            ["stair", null, "First"],
            ["flight", null, "First"],
            ["stringer", null, "First"],
            ["loop a", null, null],
            ["loop b", null, null],
        ])
    );
    assert_eq!(
        scratch.rows("SELECT property_set, property, value, unit, inherited FROM report_element_properties WHERE file = 'tested.ifc' ORDER BY 1, 2"),
        json!([
            ["Lining", "LiningDepth", 120.0, null, 1],
            ["Qto", "Area", 4.5, "m^2", 0],
            ["Qto", "Layer.Width", 90.0, "mm", 0],
            ["Set", "Curve", "[[1,0.5],[2,0.7]]", null, 0],
            ["Set", "Kept", 1, null, 1],
            ["Set", "Names", r#"["only"]"#, null, 0],
            ["Set", "Outer.Inner", 3.0, "m", 0],
            ["Set", "Overridden", "007", null, 0],
            ["Set", "Sizes", "[1.5,2.0]", "mm", 0],
            ["Set", "Speed", r#"{"upper":9.0}"#, "m/s", 0],
            ["Set", "Status", "NEW", null, 0],
            ["Set", "Unset", null, null, 0],
            ["Set", "Uses", r#"["A","B"]"#, null, 0],
        ])
    );

    // Asking about one element must not compute the whole report.
    let connection = scratch.connect();
    for report in ["report_elements", "report_element_properties"] {
        let steps = |condition: &str| {
            let mut statement = connection
                .prepare(&format!("SELECT * FROM {report} WHERE {condition}"))
                .unwrap();
            assert!(statement.query_map([], |_| Ok(())).unwrap().count() > 0);
            statement.get_status(rusqlite::StatementStatus::VmStep)
        };
        assert!(steps("_id = 12") * 3 < steps("1") * 2, "{report}");
    }
}

const SEPARATELY: &str = "#70=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#12),#40);#71=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#12),#60);";

#[test]
fn ifc2x3_keeps_relations_in_supertypes_and_gives_the_same_answers() {
    check("ifc2x3", SEPARATELY);
}

#[test]
fn ifc4_may_assign_several_sets_at_once() {
    check(
        "ifc4",
        "#70=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#12),IFCPROPERTYSETDEFINITIONSET((#40,#60)));",
    );
}

#[test]
fn ifc4x3_gives_the_same_answers() {
    check("ifc4x3", SEPARATELY);
}
