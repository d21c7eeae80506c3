SELECT
  relationship._id,
  relating_product_definition AS parent,
  related_product_definition AS related,
  coalesce(occurrence.definition, related_product_definition) AS child,
  -- A quantity in words, such as 'as required', is unknown.
  CASE
    WHEN amount._id IS NULL THEN 1.0
    WHEN typeof(value_component) <> 'text' THEN 1.0 * value_component
  END AS quantity,
  iif(value_component__type = 'count_measure', NULL, unit_component) AS unit
FROM product_definition_relationship AS relationship
CROSS JOIN assembly_component_usage AS usage ON usage._id = relationship._id
LEFT JOIN product_definition_occurrence AS occurrence ON occurrence._id = related_product_definition
LEFT JOIN quantified_assembly_component_usage AS quantified ON quantified._id = relationship._id
LEFT JOIN measure_with_unit AS amount ON amount._id = coalesce(quantified.quantity, occurrence.quantity)
WHERE relating_product_definition NOT NULL AND related_product_definition NOT NULL
  -- These skip levels, and would count a component twice.
  AND NOT EXISTS (SELECT 1 FROM specified_higher_usage_occurrence WHERE _id = relationship._id)
  AND NOT EXISTS (SELECT 1 FROM promissory_usage_occurrence WHERE _id = relationship._id)
  AND NOT EXISTS (SELECT 1 FROM multi_level_reference_designator WHERE _id = relationship._id)
