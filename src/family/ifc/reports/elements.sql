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
CROSS JOIN ifc_root AS root ON root._id = element._id
