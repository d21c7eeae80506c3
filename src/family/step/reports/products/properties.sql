SELECT
  file, product_id, property, name, value, unit, description, item, item_type, _id, file_id,
  value_si, unit_si, occurrence_id
FROM (
  SELECT DISTINCT
    source, file,
    CAST(coalesce(
      owner.value ->> 0,
      (SELECT product_id FROM _only_product WHERE file_id = stated.file_id),
      (SELECT product_id FROM _annotation_owner WHERE _id = item)
    ) AS TEXT) AS product_id,
    property, name, stated.value,
    CASE WHEN unit NOT NULL THEN (SELECT symbol FROM _unit WHERE _id = stated.unit) END AS unit,
    nullif(trim(description), '') AS description,
    item,
    (SELECT entity FROM _entity_of WHERE _id = item) AS item_type,
    _id, file_id,
    CASE
      WHEN size.value IS NULL THEN NULL
      WHEN is_point THEN (SELECT json_group_array({coordinate_si}) FROM json_each(stated.value) AS coordinate)
      ELSE {value_si}
    END AS value_si,
    size.key AS unit_si,
    owner.value ->> 1 AS occurrence_id
  FROM _property_value AS stated
  LEFT JOIN json_each((SELECT json_array(json_array(product_id, occurrence_id)) FROM _owner WHERE _id = item)) AS owner
  LEFT JOIN json_each(CASE WHEN is_point OR typeof(stated.value) IN ('real', 'integer') THEN (
    SELECT size FROM _si_size WHERE _id = stated.unit
  ) END) AS size
)
