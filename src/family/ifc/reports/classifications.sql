SELECT
  object._id AS _id,
  object.file AS file,
  object.global_id AS global_id,
  held.value ->> 0 AS system,
  coalesce(
    (SELECT coalesce(identification, item_reference) FROM ifc_external_reference WHERE _id = held.value ->> 1),
    (SELECT notation_value FROM ifc_classification_notation_facet WHERE _id = held.value ->> 1)
  ) AS code,
  coalesce(
    (SELECT name FROM ifc_external_reference WHERE _id = held.value ->> 1),
    (SELECT title FROM ifc_classification_item WHERE notation = held.value ->> 1)
  ) AS name,
  held.value ->> 2 AS inherited,
  object.file_id AS file_id
FROM _ifc_object AS object
JOIN json_each(CASE WHEN NOT EXISTS (SELECT 1 FROM ifc_type_object WHERE _id = object._id) THEN (
  SELECT json_group_array(json_array(system, reference, inherited))
  FROM (
    SELECT *, min(inherited) OVER (PARTITION BY system) AS is_only_inherited
    FROM (
      SELECT reference, min(inherited) AS inherited, (
        -- A reference may lead to its system through broader ones. UNION ends a cycle.
        WITH RECURSIVE broader (node) AS (
          SELECT coalesce((SELECT item_of FROM ifc_classification_item WHERE notation = reference), reference)
          UNION
          SELECT referenced_source FROM broader CROSS JOIN ifc_classification_reference ON _id = node
        )
        SELECT name FROM broader CROSS JOIN ifc_classification ON _id = node
      ) AS system
      FROM (
        -- IFC2X3 may give a notation in place of a reference. Each of its facets is a code.
        SELECT coalesce(facets.target, relating_classification) AS reference, link.target <> object._id AS inherited
        FROM ifc_rel_associates__related_objects AS link
        CROSS JOIN ifc_rel_associates_classification AS relation ON relation._id = link._id
        LEFT JOIN ifc_classification_notation__notation_facets AS facets ON facets._id = relating_classification
        WHERE link.target IN (object._id, (SELECT type FROM _ifc_type WHERE _id = object._id))
          AND relating_classification NOT NULL
      )
      GROUP BY reference
    )
  )
  -- An object's own codes replace those of its type in the same system.
  WHERE inherited = is_only_inherited
) END) AS held
