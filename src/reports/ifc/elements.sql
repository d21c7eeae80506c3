CREATE VIEW report_elements AS
SELECT
  element._id AS _id,
  _file.name AS file,
  (SELECT entity FROM _entity_of WHERE _id = element._id) AS entity,
  root.global_id AS global_id,
  root.name AS name,
  (SELECT name FROM ifc_root WHERE _id = (SELECT type FROM _ifc_type WHERE _id = element._id)) AS type_name,
  (SELECT name FROM ifc_root WHERE _id = element.storey) AS storey,
  element.storey AS storey_id,
  _file.id AS file_id
FROM (
  SELECT _id, (
    -- UNION ends the climb if the structure has a cycle.
    WITH RECURSIVE above (node) AS (
      SELECT product._id
      UNION
      SELECT parent FROM above CROSS JOIN _ifc_parent ON _ifc_parent._id = node
    )
    SELECT node FROM above CROSS JOIN ifc_building_storey AS storey ON storey._id = node WHERE node <> product._id
  ) AS storey
  FROM ifc_product AS product
) AS element
-- The join is stated twice so that it can start from a file or from an element.
JOIN _file
  ON element._id BETWEEN base AND last_id AND base = (SELECT max(base) FROM _file WHERE base <= element._id)
CROSS JOIN ifc_root AS root ON root._id = element._id;

-- The type of each object that has one.
CREATE VIEW _ifc_type AS
SELECT link.target AS _id, relating_type AS type
FROM ifc_rel_defines_by_type__related_objects AS link
CROSS JOIN ifc_rel_defines_by_type AS relation ON relation._id = link._id;

-- What an object is in or on: its container, its whole, its opening, or the element that it cuts.
CREATE VIEW _ifc_parent AS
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
  (SELECT relating_element FROM ifc_rel_projects_element WHERE related_feature_element = object._id),
  (
    SELECT relating_element
    FROM ifc_rel_adheres_to_element__related_surface_features AS link
    CROSS JOIN ifc_rel_adheres_to_element AS relation ON relation._id = link._id
    WHERE link.target = object._id
  )
) AS parent
FROM ifc_object_definition AS object;
