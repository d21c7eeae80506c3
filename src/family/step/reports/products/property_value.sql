SELECT
  file, file_id, source, held._id,
  CASE WHEN link._id IS NULL THEN 'material property' ELSE coalesce(nullif(trim(property.name), ''), (
    SELECT nullif(general.name, '')
    FROM general_property_association AS association
    CROSS JOIN general_property AS general ON general._id = association.base_definition
    WHERE association.derived_definition = property._id
  )) END AS property,
  -- A material is written with its name where other items have the name of the property.
  CASE WHEN link._id IS NULL OR representation.name LIKE 'material name' AND text._id NOT NULL THEN 'material name'
    ELSE coalesce(nullif(trim(item.name), ''), nullif(trim(representation.name), ''), property.name)
  END AS name,
  CASE WHEN representation.name LIKE 'material name' AND text._id NOT NULL
    THEN coalesce(nullif(trim(item.name), ''), text.description)
    ELSE coalesce(
      material, measure.value_component, text.description, plain.value_component, number.the_value,
      truth.the_value, logical.lit_value, point.coordinates, direction.direction_ratios)
  END AS value,
  CASE WHEN point._id IS NULL THEN measure.unit_component
    ELSE (SELECT unit FROM _context_unit WHERE context = representation.context_of_items)
  END AS unit,
  point._id NOT NULL AS is_point,
  (SELECT name FROM si_unit WHERE _id = measure.unit_component) AS si_name,
  coalesce(remark, iif(representation.name LIKE 'material name', text.description, property.description))
    AS description,
  coalesce(holder, property.definition) AS item
FROM (
  SELECT
    _file.name AS file, _file.id AS file_id, link._id AS source, member.target AS _id,
    NULL AS holder, NULL AS material, NULL AS remark
  FROM property_definition_representation AS link
  JOIN _file ON {in_file link._id}
  JOIN representation__items AS member ON member._id = link.used_representation
  UNION ALL
  SELECT _file.name, _file.id, link._id, part.target, NULL, NULL, NULL
  FROM property_definition_representation AS link
  JOIN _file ON {in_file link._id}
  JOIN representation__items AS member ON member._id = link.used_representation
  JOIN compound_representation_item__item_element AS part ON part._id = member.target
  UNION ALL
  -- A material as a product that the part is made from.
  SELECT _file.name, _file.id, option._id, option._id, usage.relating_product_definition, stock.id, stock.name
  FROM make_from_usage_option AS option
  JOIN _file ON {in_file option._id}
  CROSS JOIN product_definition_relationship AS usage ON usage._id = option._id
  CROSS JOIN product_definition AS design ON design._id = usage.related_product_definition
  CROSS JOIN product_definition_formation AS version ON version._id = design.formation
  CROSS JOIN product AS stock ON stock._id = version.of_product
  UNION ALL
  SELECT _file.name, _file.id, material._id, material._id, link.target, material.name, NULL
  FROM material_designation AS material
  JOIN _file ON {in_file material._id}
  CROSS JOIN material_designation__definitions AS link ON link._id = material._id
) AS held
LEFT JOIN property_definition_representation AS link ON link._id = source
LEFT JOIN property_definition AS property ON property._id = link.definition
LEFT JOIN representation ON representation._id = link.used_representation
LEFT JOIN representation_item AS item ON item._id = held._id
LEFT JOIN measure_with_unit AS measure ON measure._id = item._id
LEFT JOIN descriptive_representation_item AS text ON text._id = item._id
LEFT JOIN value_representation_item AS plain ON plain._id = item._id
LEFT JOIN literal_number AS number ON number._id = item._id
LEFT JOIN boolean_literal AS truth ON truth._id = item._id
LEFT JOIN logical_literal AS logical ON logical._id = item._id
LEFT JOIN cartesian_point AS point ON point._id = item._id
LEFT JOIN direction ON direction._id = item._id
WHERE link._id IS NULL
  OR property._id NOT NULL
    AND coalesce(measure._id, text._id, plain._id, number._id, truth._id, logical._id, point._id, direction._id) NOT NULL
    -- The items of a shape are geometry.
    AND (
      NOT EXISTS (SELECT 1 FROM shape_representation WHERE _id = representation._id)
      OR EXISTS (SELECT 1 FROM shape_representation_with_parameters WHERE _id = representation._id)
      OR property.name LIKE '%validation%' AND lower(representation.name) IN ('centroid', 'volume', 'surface area')
    )
