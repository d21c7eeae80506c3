SELECT
  file,
  coalesce(
    (SELECT product_id FROM _owner WHERE _id = item),
    -- Nothing ties an annotation or a view to a product, but most files that have them have one.
    (SELECT iif(count(*) = 1, id, NULL) FROM (SELECT id FROM product WHERE _id BETWEEN base AND last_id LIMIT 2))
  ) AS product_id,
  property,
  name,
  value,
  (SELECT symbol FROM _unit WHERE _id = stated.unit) AS unit,
  nullif(trim(description), '') AS description,
  item,
  (SELECT entity FROM _entity_of WHERE _id = item) AS item_type,
  _id,
  file_id
FROM (
  SELECT
    _file.name AS file, _file.id AS file_id, base, last_id,
    coalesce(nullif(trim(property.name), ''), (
      SELECT nullif(general.name, '')
      FROM general_property_association AS association
      CROSS JOIN general_property AS general ON general._id = association.base_definition
      WHERE association.derived_definition = property._id
    )) AS property,
    -- A material is written with its name where other items have the name of the property.
    CASE WHEN representation.name LIKE 'material name' AND text._id IS NOT NULL THEN 'material name'
      ELSE coalesce(nullif(trim(item.name), ''), nullif(trim(representation.name), ''), property.name)
    END AS name,
    CASE WHEN representation.name LIKE 'material name' AND text._id IS NOT NULL
      THEN coalesce(nullif(trim(item.name), ''), text.description)
      ELSE coalesce(
        measure.value_component, text.description, plain.value_component, number.the_value,
        truth.the_value, logical.lit_value, point.coordinates, direction.direction_ratios)
    END AS value,
    CASE WHEN point._id IS NULL THEN measure.unit_component
      ELSE (SELECT unit FROM _context_unit WHERE context = representation.context_of_items)
    END AS unit,
    iif(representation.name LIKE 'material name', text.description, property.description) AS description,
    property.definition AS item,
    item._id AS _id
  FROM _file
  CROSS JOIN property_definition AS property ON property._id BETWEEN base AND last_id
  CROSS JOIN property_definition_representation AS link ON link.definition = property._id
  CROSS JOIN representation ON representation._id = link.used_representation
    -- The items of a shape are geometry.
    AND (
      NOT EXISTS (SELECT 1 FROM shape_representation WHERE _id = representation._id)
      OR EXISTS (SELECT 1 FROM shape_representation_with_parameters WHERE _id = representation._id)
      OR property.name LIKE '%validation%' AND lower(representation.name) IN ('centroid', 'volume', 'surface area')
    )
  CROSS JOIN representation__items AS member ON member._id = representation._id
  LEFT JOIN compound_representation_item__item_element AS part ON part._id = member.target
  CROSS JOIN representation_item AS item ON item._id = coalesce(part.target, member.target)
  LEFT JOIN measure_with_unit AS measure ON measure._id = item._id
  LEFT JOIN descriptive_representation_item AS text ON text._id = item._id
  LEFT JOIN value_representation_item AS plain ON plain._id = item._id
  LEFT JOIN literal_number AS number ON number._id = item._id
  LEFT JOIN boolean_literal AS truth ON truth._id = item._id
  LEFT JOIN logical_literal AS logical ON logical._id = item._id
  LEFT JOIN cartesian_point AS point ON point._id = item._id
  LEFT JOIN direction ON direction._id = item._id
  WHERE coalesce(measure._id, text._id, plain._id, number._id, truth._id, logical._id, point._id, direction._id)
    IS NOT NULL

  UNION ALL
  -- A material as a product that the part is made from. The + keeps `value` free of text affinity.
  SELECT
    _file.name, _file.id, base, last_id, 'material property', 'material name', +stock.id, NULL, stock.name,
    usage.relating_product_definition, usage._id
  FROM _file
  CROSS JOIN make_from_usage_option AS option ON option._id BETWEEN base AND last_id
  CROSS JOIN product_definition_relationship AS usage ON usage._id = option._id
  CROSS JOIN product_definition AS design ON design._id = usage.related_product_definition
  CROSS JOIN product_definition_formation AS version ON version._id = design.formation
  CROSS JOIN product AS stock ON stock._id = version.of_product

  UNION ALL
  SELECT
    _file.name, _file.id, base, last_id, 'material property', 'material name', +material.name, NULL, NULL,
    link.target, material._id
  FROM _file
  CROSS JOIN material_designation AS material ON material._id BETWEEN base AND last_id
  CROSS JOIN material_designation__definitions AS link ON link._id = material._id
) AS stated
