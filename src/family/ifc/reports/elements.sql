SELECT
  _id,
  file,
  entity,
  global_id,
  name,
  (SELECT name FROM ifc_root WHERE _id = element.type) AS type_name,
  (SELECT name FROM ifc_root WHERE _id = element.storey) AS storey,
  element.storey AS storey_id,
  file_id,
  (SELECT express_name FROM _entity WHERE entity = element.entity) AS ifc_class,
  coalesce(
    (
      SELECT named
      FROM (SELECT coalesce(
        nullif((SELECT predefined_type FROM _ifc_predefined_type_of_type WHERE _id = element.type), 'userdefined'),
        (SELECT element_type FROM ifc_element_type WHERE _id = element.type),
        (SELECT element_type FROM ifc_spatial_element_type WHERE _id = element.type)
      ) AS named)
      WHERE named NOT IN ('', 'notdefined', 'NOTDEFINED')
    ),
    nullif((SELECT predefined_type FROM _ifc_predefined_type_of_product WHERE _id = element._id), 'userdefined'),
    (SELECT nullif(object_type, '') FROM ifc_object WHERE _id = element._id)
  ) AS predefined_type,
  tag,
  description,
  space
FROM (
  SELECT
    object.*,
    (SELECT entity FROM _entity_of WHERE _id = object._id) AS entity,
    (SELECT type FROM _ifc_type WHERE _id = object._id) AS type,
    (
      -- UNION ends the climb if the structure has a cycle.
      WITH RECURSIVE above (node) AS (
        SELECT object._id
        UNION
        SELECT parent FROM above CROSS JOIN _ifc_parent ON _ifc_parent._id = node
        WHERE node = object._id OR NOT EXISTS (SELECT 1 FROM ifc_building_storey WHERE _id = node)
      )
      SELECT node FROM above CROSS JOIN ifc_building_storey AS storey ON storey._id = node WHERE node <> object._id
    ) AS storey,
    coalesce(
      (SELECT tag FROM ifc_element WHERE _id = object._id),
      (SELECT tag FROM ifc_proxy WHERE _id = object._id)
    ) AS tag,
    (
      WITH RECURSIVE above (node) AS (
        SELECT object._id
        UNION
        SELECT parent FROM above CROSS JOIN _ifc_parent ON _ifc_parent._id = node
        WHERE NOT EXISTS (SELECT 1 FROM ifc_building_storey WHERE _id = node)
      )
      SELECT root.name
      FROM above
      CROSS JOIN ifc_space AS space ON space._id = node
      CROSS JOIN ifc_root AS root ON root._id = node
      WHERE node <> object._id
    ) AS space
  FROM _ifc_object AS object
  JOIN ifc_product AS product ON product._id = object._id
) AS element
