SELECT DISTINCT
  file,
  (SELECT product_id FROM _owner WHERE _id = annotation._id) AS product_id,
  annotation,
  iif(annotation = 'tolerance', {kind}, (SELECT entity FROM _entity_of WHERE _id = annotation._id)) AS kind,
  name,
  CAST(found.value ->> 0 AS INTEGER) AS face,
  found.value ->> 1 AS side,
  _id,
  file_id
FROM (
  SELECT _file.name AS file, _file.id AS file_id, 'tolerance' AS annotation, tolerance._id, tolerance.name
  FROM geometric_tolerance AS tolerance
  JOIN _file ON {in_file tolerance._id}
  UNION ALL
  SELECT _file.name, _file.id, 'dimension', size._id, size.name
  FROM dimensional_size AS size
  JOIN _file ON {in_file size._id}
  UNION ALL
  SELECT _file.name, _file.id, 'dimension', location._id, pair.name
  FROM dimensional_location AS location
  JOIN _file ON {in_file location._id}
  CROSS JOIN shape_aspect_relationship AS pair ON pair._id = location._id
  UNION ALL
  SELECT _file.name, _file.id, 'datum', datum._id, datum.identification
  FROM datum
  JOIN _file ON {in_file datum._id}
) AS annotation
CROSS JOIN json_each((
  WITH RECURSIVE feature (_id, side) AS (
    SELECT annotation._id, NULL
    UNION
    SELECT coalesce(tolerance.toleranced_shape_aspect, size.applies_to), side
    FROM feature
    LEFT JOIN geometric_tolerance AS tolerance ON tolerance._id = feature._id
    LEFT JOIN dimensional_size AS size ON size._id = feature._id
    WHERE coalesce(tolerance._id, size._id) NOT NULL
    UNION
    SELECT iif(way.key, related_shape_aspect, relating_shape_aspect), coalesce(side, way.value)
    FROM feature
    CROSS JOIN shape_aspect_relationship AS pair ON pair._id = feature._id
    CROSS JOIN json_each('["from", "to"]') AS way
    UNION
    -- A group leads to its members, and an axis or a centre plane to what it is derived from.
    SELECT related_shape_aspect, side
    FROM feature
    CROSS JOIN shape_aspect_relationship AS pair ON relating_shape_aspect = feature._id
    WHERE NOT EXISTS (SELECT 1 FROM dimensional_location WHERE _id = pair._id)
      AND NOT EXISTS (SELECT 1 FROM datum_target WHERE _id = related_shape_aspect)
      AND (
        NOT EXISTS (SELECT 1 FROM datum WHERE _id = related_shape_aspect)
        OR EXISTS (SELECT 1 FROM composite_shape_aspect AS whole CROSS JOIN datum USING (_id) WHERE _id = feature._id)
      )
    UNION
    -- A datum leads back to its features and targets, and a target to the feature that it lies on.
    SELECT relating_shape_aspect, side
    FROM feature
    CROSS JOIN shape_aspect_relationship AS pair ON related_shape_aspect = feature._id
    WHERE (EXISTS (SELECT 1 FROM datum WHERE _id = feature._id) OR EXISTS (SELECT 1 FROM datum_target WHERE _id = feature._id))
      AND NOT EXISTS (SELECT 1 FROM dimensional_location WHERE _id = pair._id)
      AND NOT EXISTS (SELECT 1 FROM datum WHERE _id = relating_shape_aspect)
  )
  SELECT json_group_array(json_array(item.value, side))
  FROM feature
  CROSS JOIN json_each((
    SELECT json_group_array(target)
    FROM (
      SELECT item.target
      FROM item_identified_representation_usage AS usage
      CROSS JOIN item_identified_representation_usage__identified_item AS item ON item._id = usage._id
      WHERE usage.definition = feature._id
      UNION ALL
      -- AP203 and AP214 give a feature a representation of its own.
      SELECT member.target
      FROM property_definition AS shape
      CROSS JOIN property_definition_representation AS link ON link.definition = shape._id
      CROSS JOIN representation__items AS member ON member._id = link.used_representation
      WHERE shape.definition = feature._id
      UNION ALL
      -- A tolerance on the whole shape applies all over.
      SELECT piece.value ->> 0
      FROM property_definition AS shape
      CROSS JOIN json_each((SELECT content FROM _shape_content WHERE _id = shape.definition)) AS piece
      WHERE shape._id = feature._id
    )
  )) AS item
  WHERE EXISTS (SELECT 1 FROM face_surface WHERE _id = item.value) OR EXISTS (SELECT 1 FROM _mesh_face WHERE _id = item.value)
)) AS found
