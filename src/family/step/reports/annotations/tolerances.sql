SELECT DISTINCT
  _file.name AS file,
  (SELECT product_id FROM _owner WHERE _id = tolerance._id) AS product_id,
  known.key AS kind,
  tolerance.name AS name,
  magnitude.value_component AS magnitude,
  (SELECT symbol FROM _named_unit WHERE _id = magnitude.unit_component) AS unit,
  (
    SELECT substr(group_concat(iif(member > 0, '-', '|') || label, ''), 2)
    FROM (SELECT member, label FROM _datum_reference WHERE tolerance = tolerance._id ORDER BY place, member)
  ) AS datums,
  (SELECT group_concat(value, '|') FROM json_each(known.value)) AS modifiers,
  iif(size.key = 'm', round(magnitude.value_component * size.value * 1000, 9), NULL) AS magnitude_mm,
  tolerance._id AS _id,
  _file.id AS file_id,
  ({frame}) AS frame,
  form.name AS zone
FROM geometric_tolerance AS tolerance
JOIN _file ON {in_file tolerance._id}
LEFT JOIN measure_with_unit AS magnitude ON magnitude._id = tolerance.magnitude
LEFT JOIN json_each((SELECT size FROM _si_size WHERE _id = magnitude.unit_component)) AS size
LEFT JOIN tolerance_zone AS zone
  ON zone._id = (SELECT min(_id) FROM tolerance_zone__defining_tolerance WHERE target = tolerance._id)
LEFT JOIN tolerance_zone_form AS form ON form._id = zone.form
-- One row, whose key is the kind and whose value is the list of modifiers.
CROSS JOIN json_each(json_object({kind}, (
  SELECT json_group_array(DISTINCT value)
  FROM (
    SELECT value FROM json_each((SELECT modifiers FROM geometric_tolerance_with_modifiers WHERE _id = tolerance._id))
    UNION ALL
    SELECT modifier FROM modified_geometric_tolerance WHERE _id = tolerance._id
    UNION ALL
    SELECT 'all_around' FROM all_around_shape_aspect WHERE _id = tolerance.toleranced_shape_aspect
    UNION ALL
    SELECT 'between' FROM between_shape_aspect WHERE _id = tolerance.toleranced_shape_aspect
    UNION ALL
    SELECT attribute_value FROM geometric_tolerance_auxiliary_classification WHERE described_item = tolerance._id
  )
))) AS known
