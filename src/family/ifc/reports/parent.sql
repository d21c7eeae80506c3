SELECT object._id, coalesce(
  (
    SELECT relating_structure
    FROM ifc_rel_contained_in_spatial_structure__related_elements AS link
    CROSS JOIN ifc_rel_contained_in_spatial_structure AS relation ON relation._id = link._id
    WHERE link.target = object._id
  ),
  (
    SELECT relating_object
    FROM ifc_rel_aggregates__related_objects AS link
    CROSS JOIN ifc_rel_aggregates AS relation ON relation._id = link._id
    WHERE link.target = object._id
  ),
  (
    SELECT relating_object
    FROM ifc_rel_nests__related_objects AS link
    CROSS JOIN ifc_rel_nests AS relation ON relation._id = link._id
    WHERE link.target = object._id
  ),
  (SELECT relating_opening_element FROM ifc_rel_fills_element WHERE related_building_element = object._id),
  (SELECT relating_building_element FROM ifc_rel_voids_element WHERE related_opening_element = object._id),
  (SELECT related_element FROM ifc_rel_connects_port_to_element WHERE relating_port = object._id),
  (SELECT relating_element FROM ifc_rel_projects_element WHERE related_feature_element = object._id),
  (
    SELECT relating_element
    FROM ifc_rel_adheres_to_element__related_surface_features AS link
    CROSS JOIN ifc_rel_adheres_to_element AS relation ON relation._id = link._id
    WHERE link.target = object._id
  )
) AS parent
FROM ifc_object_definition AS object
