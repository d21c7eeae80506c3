SELECT
  root_file, level, path, parent_id, product_id, name, quantity, total_quantity, unit, revision, file, note,
  _id, file_id, root_file_id, defined_id
FROM (
  SELECT DISTINCT
    root, position, root_file, level, path,
    (SELECT product_id FROM _definition WHERE _id = parent) AS parent_id,
    (SELECT product_id FROM _definition WHERE _id = named) AS product_id,
    coalesce((SELECT name FROM _definition WHERE _id = named), product.name) AS name,
    iif(quantity = CAST(quantity AS INTEGER), CAST(quantity AS INTEGER), quantity) AS quantity,
    iif(total = CAST(total AS INTEGER), CAST(total AS INTEGER), total) AS total_quantity,
    CASE WHEN unit NOT NULL THEN (SELECT symbol FROM _unit WHERE _id = line.unit) END AS unit,
    coalesce(version.id, keys.product_definition_formation_id) AS revision,
    file, note, line._id, file_id, root_file_id,
    iif(note IS 'missing file', NULL, product.id) AS defined_id
  FROM _bom_line AS line
  LEFT JOIN product_definition AS design ON design._id = node
  LEFT JOIN product_definition_formation AS version ON version._id = design.formation
  LEFT JOIN product ON product._id = version.of_product
  LEFT JOIN product_definition_reference AS keys ON keys._id = node
)
