SELECT
  design._id,
  EXISTS (
    SELECT 1
    FROM product_definition_relationship AS relationship
    CROSS JOIN assembly_component_usage AS usage ON usage._id = relationship._id
    WHERE relating_product_definition = design._id
  ) OR (context.name LIKE '%document%' OR context.name LIKE '%occurrence%') IS NOT TRUE AND NOT EXISTS (
    SELECT 1
    FROM product_definition_relationship AS relationship
    CROSS JOIN make_from_usage_option AS option ON option._id = relationship._id
    WHERE related_product_definition = design._id
  ) AS is_product
FROM product_definition AS design
LEFT JOIN application_context_element AS context ON context._id = design.frame_of_reference
