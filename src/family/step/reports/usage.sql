SELECT
  usage._id,
  relating_product_definition AS parent,
  coalesce(occurrence.definition, related_product_definition) AS child,
  occurrence.quantity AS occurrence_quantity
FROM assembly_component_usage AS usage
CROSS JOIN product_definition_relationship AS relationship ON relationship._id = usage._id
LEFT JOIN product_definition_occurrence AS occurrence ON occurrence._id = related_product_definition
WHERE relating_product_definition NOT NULL AND related_product_definition NOT NULL
  -- These skip levels, and would count a component twice.
  AND usage._id NOT IN (
    SELECT _id FROM specified_higher_usage_occurrence
    UNION ALL SELECT _id FROM promissory_usage_occurrence
    UNION ALL SELECT _id FROM multi_level_reference_designator
  )
