SELECT
  root_file,
  (SELECT product_id FROM _definition WHERE _id = named) AS product_id,
  coalesce((SELECT name FROM _definition WHERE _id = named), (SELECT name FROM _definition WHERE _id = node)) AS name,
  (SELECT revision FROM _definition WHERE _id = node) AS revision,
  CASE
    WHEN count(total) < count(*) THEN NULL
    WHEN sum(total) = CAST(sum(total) AS INTEGER) THEN CAST(sum(total) AS INTEGER)
    ELSE sum(total)
  END AS total_quantity,
  NOT EXISTS (SELECT 1 FROM _usage WHERE parent = node) AS is_leaf,
  CASE WHEN unit NOT NULL THEN (SELECT symbol FROM _unit WHERE _id = line.unit) END AS unit,
  group_concat(DISTINCT note) AS note,
  (SELECT product_id FROM _definition WHERE _id = root) AS root_id,
  CAST(node AS INTEGER) AS _id,
  (SELECT id FROM _file WHERE base <= node ORDER BY base DESC) AS file_id,
  root_file_id
FROM _bom_line AS line
GROUP BY root, root_file_id, root_file, product_id, node, line.unit
