SELECT file, product_id, name, revision, length_unit, description, category, _id, file_id
FROM (
  SELECT DISTINCT
    version._id AS version,
    _file.name AS file,
    product.id AS product_id,
    product.name AS name,
    version.id AS revision,
    (SELECT symbol FROM _named_unit WHERE _id = coalesce(
      (
        SELECT unit
        FROM product_definition AS design
        CROSS JOIN property_definition AS shape ON shape.definition = design._id
        CROSS JOIN property_definition_representation AS link ON link.definition = shape._id
        CROSS JOIN shape_representation ON shape_representation._id = link.used_representation
        CROSS JOIN representation ON representation._id = link.used_representation
        CROSS JOIN _context_unit ON context = representation.context_of_items
        WHERE design.formation = version._id
      ),
      -- A part with no shape takes the first unit in its file.
      (SELECT unit FROM _context_unit WHERE context BETWEEN _file.base AND _file.last_id)
    )) AS length_unit,
    product.description AS description,
    (
      SELECT group_concat(DISTINCT category.name)
      FROM product_related_product_category__products AS link
      CROSS JOIN product_category AS category ON category._id = link._id
      WHERE link.target = product._id
    ) AS category,
    product._id AS _id,
    _file.id AS file_id
  FROM product
  JOIN _file ON {in_file product._id}
  LEFT JOIN product_definition_formation AS version ON version.of_product = product._id
)
