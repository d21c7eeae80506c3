WITH dimension AS (
  SELECT _file.name AS file, _file.id AS file_id, size._id, size.name
  FROM _file
  CROSS JOIN dimensional_size AS size ON size._id BETWEEN base AND last_id
  UNION ALL
  SELECT _file.name, _file.id, location._id, pair.name
  FROM _file
  CROSS JOIN dimensional_location AS location ON location._id BETWEEN base AND last_id
  CROSS JOIN shape_aspect_relationship AS pair ON pair._id = location._id
),
-- The measures that each dimension states, by their ids.
stated AS (
  SELECT
    file, file_id, dimension._id, dimension.name,
    coalesce(
      min(measure._id) FILTER (WHERE item.name LIKE 'nominal%'),
      min(measure._id) FILTER (WHERE coalesce(item.name, '') NOT LIKE '%limit')
    ) AS nominal,
    min(measure._id) FILTER (WHERE item.name LIKE 'lower_limit') AS lower_limit,
    min(measure._id) FILTER (WHERE item.name LIKE 'upper_limit') AS upper_limit,
    min(bounds.lower_bound) AS lower_bound,
    min(bounds.upper_bound) AS upper_bound,
    coalesce(min(
      (SELECT scale FROM _measure WHERE _id = bounds.upper_bound) / (SELECT scale FROM _measure WHERE _id = measure._id)
    ), 1) AS ratio,
    min(fit.form_variance || fit.grade) AS fit
  FROM dimension
  LEFT JOIN dimensional_characteristic_representation AS link ON link.dimension = dimension._id
  LEFT JOIN representation__items AS member ON member._id = link.representation
  LEFT JOIN compound_representation_item__item_element AS part ON part._id = member.target
  LEFT JOIN representation_item AS item ON item._id = coalesce(part.target, member.target)
  LEFT JOIN measure_with_unit AS measure ON measure._id = item._id
  LEFT JOIN plus_minus_tolerance AS tolerance ON tolerance.toleranced_dimension = dimension._id
  LEFT JOIN tolerance_value AS bounds ON bounds._id = tolerance.range
  LEFT JOIN limits_and_fits AS fit ON fit._id = tolerance.range
  GROUP BY file, file_id, dimension._id
),
-- Their values. Bounds are converted if they are in another unit than the dimension.
valued AS (
  SELECT
    file, file_id, stated._id, stated.name, fit, main.unit_component AS unit,
    iif(nominal IS NULL, NULL, main.value_component) AS nominal,
    (SELECT value_component FROM measure_with_unit WHERE _id = lower_limit) AS lower_limit,
    (SELECT value_component FROM measure_with_unit WHERE _id = upper_limit) AS upper_limit,
    (SELECT value_component FROM measure_with_unit WHERE _id = lower_bound) * ratio AS lower_bound,
    (SELECT value_component FROM measure_with_unit WHERE _id = upper_bound) * ratio AS upper_bound
  FROM stated
  LEFT JOIN measure_with_unit AS main ON main._id = coalesce(nominal, lower_limit, upper_limit, lower_bound)
)
SELECT
  file,
  (SELECT product_id FROM _owner WHERE _id = valued._id) AS product_id,
  (SELECT entity FROM _entity_of WHERE _id = valued._id) AS kind,
  name,
  nominal,
  coalesce(lower_bound, round(lower_limit - nominal, 12)) AS lower_bound,
  coalesce(upper_bound, round(upper_limit - nominal, 12)) AS upper_bound,
  coalesce(lower_limit, round(nominal + lower_bound, 12)) AS lower_limit,
  coalesce(upper_limit, round(nominal + upper_bound, 12)) AS upper_limit,
  (SELECT symbol FROM _named_unit WHERE _id = unit) AS unit,
  fit,
  _id,
  file_id
FROM valued
