SELECT
  item._id,
  coalesce(product.id, keys.product_id) AS product_id,
  product.name,
  coalesce(version.id, keys.product_definition_formation_id) AS revision,
  coalesce(nullif(trim(product.id), ''), product.name, keys.product_id) AS label
FROM _instance AS item
LEFT JOIN product_definition AS design ON design._id = item._id
LEFT JOIN product_definition_formation AS version ON version._id = design.formation
LEFT JOIN product ON product._id = version.of_product
LEFT JOIN product_definition_reference AS keys ON keys._id = item._id
