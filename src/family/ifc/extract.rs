//! What an exported selection brings with it, in every edition of IFC.

use crate::family::extract::{Extraction, NewPlacement, Placements, by};

pub(crate) const EXTRACTION: Extraction = Extraction {
    marker: "IfcRoot",
    required: &["IfcProject"],
    // A type keeps its ports and parts, and a pavement its markings.
    indivisible: &["IfcTypeObject", "IfcRelAdheresToElement"],
    attachments: &[
        // What shapes an element.
        by("IfcRelVoidsElement", "RelatingBuildingElement"),
        by("IfcRelProjectsElement", "RelatingElement"),
        by("IfcRelAdheresToElement", "RelatingElement"),
        by("IfcShapeAspect", "PartOfProductDefinitionShape"),
        // The grid on which something is placed.
        by("IfcGrid", "UAxes"),
        by("IfcGrid", "VAxes"),
        by("IfcGrid", "WAxes"),
        // What is known of materials and profiles.
        by("IfcMaterialProperties", "Material"),
        by("IfcProfileProperties", "ProfileDefinition"),
        by(
            "IfcMaterialClassificationRelationship",
            "ClassifiedMaterial",
        ),
        // Styles.
        by("IfcStyledItem", "Item"),
        by("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
        by("IfcIndexedColourMap", "MappedTo"),
        by("IfcTextureCoordinate", "MappedTo"),
        // The project's contexts, and its place on the map.
        by("IfcGeometricRepresentationSubContext", "ParentContext"),
        by("IfcCoordinateOperation", "SourceCRS"),
        by("IfcWellKnownText", "CoordinateReferenceSystem"),
    ],
    belongings: &[
        by("IfcRelDecomposes", "RelatingObject"),
        by("IfcRelContainedInSpatialStructure", "RelatingStructure"),
        by("IfcRelConnectsPortToElement", "RelatedElement"),
        by("IfcRelAssignsToGroup", "RelatingGroup"),
    ],
    parts: &[
        by("IfcRelDecomposes", "RelatedObjects"),
        by("IfcRelContainedInSpatialStructure", "RelatedElements"),
        by("IfcRelAssignsToGroup", "RelatedObjects"),
    ],
    shared: &[
        by("IfcRelAssigns", "RelatedObjects"),
        by("IfcRelConnects", "RelatedElements"),
        by("IfcRelConnects", "RelatedCoverings"),
        by("IfcRelConnects", "RelatedBuildings"),
        by("IfcRelConnects", "RelatedControlElements"),
        by("IfcRelConnects", "RelatedProducts"),
        by("IfcRelSpaceBoundary", "ParentBoundary"),
        by("IfcRelSpaceBoundary", "CorrespondingBoundary"),
    ],
    lists: &[
        // The structure above.
        by("IfcRelDecomposes", "RelatedObjects"),
        by("IfcRelContainedInSpatialStructure", "RelatedElements"),
        by("IfcRelDeclares", "RelatedDefinitions"),
        // Types, properties, materials, classifications, documents and layers.
        by("IfcRelDefines", "RelatedObjects"),
        by("IfcRelDefinesByTemplate", "RelatedPropertySets"),
        by("IfcRelAssociates", "RelatedObjects"),
        by("IfcResourceLevelRelationship", "RelatedResourceObjects"),
        by("IfcDocumentInformation", "DocumentReferences"),
        by("IfcLibraryInformation", "LibraryReference"),
        by("IfcPresentationLayerAssignment", "AssignedItems"),
    ],
    connections: &[by("IfcRelationship", "*").to("IfcObjectDefinition")],
    views: &[],
    subjects: &["IfcObjectDefinition", "IfcPropertyDefinition"],
    claims: &[],
    placements: Some(Placements {
        parent: by("IfcLocalPlacement", "PlacementRelTo"),
        frame: by("IfcLocalPlacement", "RelativePlacement"),
        origin: by("IfcPlacement", "Location"),
        z_axis: by("IfcPlacement", "Axis"),
        x_axis: by("IfcPlacement", "RefDirection"),
        numbers: &[
            by("IfcCartesianPoint", "Coordinates"),
            by("IfcDirection", "DirectionRatios"),
        ],
        write: write_placement,
    }),
};

fn write_placement(new: &NewPlacement) -> Vec<String> {
    let [frame, origin, z, x] = [0, 1, 2, 3].map(|offset| new.free_number.saturating_add(offset));
    vec![
        format!("#{}=IFCLOCALPLACEMENT({},#{frame})", new.number, new.parent),
        format!("#{frame}=IFCAXIS2PLACEMENT3D(#{origin},#{z},#{x})"),
        format!("#{origin}=IFCCARTESIANPOINT({})", new.origin),
        format!("#{z}=IFCDIRECTION({})", new.z_axis),
        format!("#{x}=IFCDIRECTION({})", new.x_axis),
    ]
}
