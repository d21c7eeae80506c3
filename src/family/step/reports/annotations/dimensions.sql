SELECT
  file, product_id, kind, name, nominal,
  coalesce(lower_bound, round(lower_limit - nominal, 12)) AS lower_bound,
  coalesce(upper_bound, round(upper_limit - nominal, 12)) AS upper_bound,
  coalesce(lower_limit, round(nominal + lower_bound, 12)) AS lower_limit,
  coalesce(upper_limit, round(nominal + upper_bound, 12)) AS upper_limit,
  unit, fit, _id, file_id, nominal_mm, modifiers
FROM (
  SELECT DISTINCT
    file, file_id, dimension._id, dimension.name,
    (SELECT product_id FROM _owner WHERE _id = dimension._id) AS product_id,
    (SELECT entity FROM _entity_of WHERE _id = dimension._id) AS kind,
    nominal.value_component AS nominal,
    iif(size.key = 'm', round(nominal.value_component * size.value * 1000, 9), NULL) AS nominal_mm,
    lower_limit.value_component AS lower_limit,
    upper_limit.value_component AS upper_limit,
    -- Bounds are converted if they are in another unit than the dimension.
    lower_bound.value_component * coalesce(bound_size.value / size.value, 1) AS lower_bound,
    upper_bound.value_component * coalesce(bound_size.value / size.value, 1) AS upper_bound,
    (SELECT symbol FROM _named_unit WHERE _id = main.unit_component) AS unit,
    (
      SELECT min(fit.form_variance || fit.grade)
      FROM plus_minus_tolerance AS tolerance
      CROSS JOIN limits_and_fits AS fit ON fit._id = tolerance.range
      WHERE tolerance.toleranced_dimension = dimension._id
    ) AS fit,
    (
      -- A note, a member of a list of modifiers, or a qualifier of the value.
      SELECT group_concat(modifier, '|')
      FROM (
        SELECT DISTINCT CASE lower(coalesce(note.description, qualifier.name))
          WHEN 'theoretical' THEN 'basic' WHEN 'auxiliary' THEN 'reference'
          ELSE nullif(trim(coalesce(note.description, qualifier.name)), '')
        END AS modifier
        FROM _dimension_item AS item
        LEFT JOIN descriptive_representation_item AS note ON note._id = item._id
        LEFT JOIN qualified_representation_item__qualifiers AS own ON own._id = item._id
        LEFT JOIN measure_qualification AS qualification ON qualification.qualified_measure = item._id
        LEFT JOIN measure_qualification__qualifiers AS added ON added._id = qualification._id
        LEFT JOIN type_qualifier AS qualifier ON qualifier._id IN (own.target, added.target)
        WHERE item.dimension = dimension._id
      )
    ) AS modifiers
  FROM (
    SELECT _file.name AS file, _file.id AS file_id, size._id, size.name
    FROM dimensional_size AS size
    JOIN _file ON {in_file size._id}
    UNION ALL
    SELECT _file.name, _file.id, location._id, pair.name
    FROM dimensional_location AS location
    JOIN _file ON {in_file location._id}
    CROSS JOIN shape_aspect_relationship AS pair ON pair._id = location._id
  ) AS dimension
  -- One row, with the ids of the nominal value and of the two limits.
  CROSS JOIN json_each((
    SELECT json_array(json_array(
      coalesce(
        min(item._id) FILTER (WHERE item.name LIKE 'nominal%'),
        min(item._id) FILTER (WHERE coalesce(item.name, '') NOT LIKE '%limit')),
      min(item._id) FILTER (WHERE item.name LIKE 'lower_limit'),
      min(item._id) FILTER (WHERE item.name LIKE 'upper_limit')))
    FROM _dimension_item AS item
    CROSS JOIN measure_with_unit AS measure ON measure._id = item._id
    WHERE item.dimension = dimension._id
  )) AS stated
  LEFT JOIN measure_with_unit AS nominal ON nominal._id = stated.value ->> 0
  LEFT JOIN measure_with_unit AS lower_limit ON lower_limit._id = stated.value ->> 1
  LEFT JOIN measure_with_unit AS upper_limit ON upper_limit._id = stated.value ->> 2
  LEFT JOIN tolerance_value AS bounds ON bounds._id = (
    SELECT min(given._id)
    FROM plus_minus_tolerance AS tolerance
    CROSS JOIN tolerance_value AS given ON given._id = tolerance.range
    WHERE tolerance.toleranced_dimension = dimension._id
  )
  LEFT JOIN measure_with_unit AS lower_bound ON lower_bound._id = bounds.lower_bound
  LEFT JOIN measure_with_unit AS upper_bound ON upper_bound._id = bounds.upper_bound
  LEFT JOIN measure_with_unit AS main ON main._id = coalesce(nominal._id, lower_limit._id, upper_limit._id, lower_bound._id)
  LEFT JOIN json_each((SELECT size FROM _si_size WHERE _id = main.unit_component)) AS size
  LEFT JOIN json_each((SELECT size FROM _si_size WHERE _id = upper_bound.unit_component)) AS bound_size
)
