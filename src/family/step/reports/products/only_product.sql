SELECT
  _file.id AS file_id,
  (
    SELECT iif(count(*) = 1, id, NULL)
    FROM (
      SELECT id
      FROM product
      WHERE _id BETWEEN base AND last_id
        AND NOT EXISTS (
          SELECT 1
          FROM product_related_product_category__products AS link
          CROSS JOIN product_category AS category ON category._id = link._id
          WHERE link.target = product._id AND lower(category.name) IN ('document', 'raw material')
        )
        AND NOT EXISTS (
          SELECT 1
          FROM product_definition_formation AS version
          CROSS JOIN product_definition AS design ON design.formation = version._id
          LEFT JOIN application_context_element AS context ON context._id = design.frame_of_reference
          LEFT JOIN product_definition_relationship AS usage ON usage.related_product_definition = design._id
          LEFT JOIN make_from_usage_option AS option ON option._id = usage._id
          WHERE version.of_product = product._id AND (context.name LIKE '%document%' OR option._id NOT NULL)
        )
      LIMIT 2
    )
  ) AS product_id
FROM _file
