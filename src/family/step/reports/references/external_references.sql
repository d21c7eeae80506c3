SELECT DISTINCT
  _file.name AS file,
  kind,
  item,
  (SELECT entity FROM _entity_of WHERE _id = item) AS item_type,
  source,
  -- A reference with a local representation has a product in place of keys.
  coalesce(external_id, (SELECT product_id FROM _definition WHERE _id = item), (
    SELECT product.id
    FROM product_view_definition AS design
    CROSS JOIN product_version AS version ON version._id = design.defined_version
    CROSS JOIN product ON product._id = version.of_product
    WHERE design._id = item
  )) AS external_id,
  target.name AS resolved_file,
  CASE WHEN target.id NOT NULL THEN 'resolved' WHEN names_exchange_file THEN 'missing' ELSE 'outside' END AS status,
  role,
  _id,
  file_id,
  target.id AS resolved_file_id
FROM _resolved_reference AS reference
CROSS JOIN _file ON _file.id = reference.file_id
LEFT JOIN _file AS target ON target.id = reference.resolved_file_id
