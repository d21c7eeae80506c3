SELECT
  root_file, product_id, name, revision, total_quantity, is_leaf, unit, note, root_id, _id, file_id, root_file_id
FROM (
  SELECT DISTINCT
    root, root_file, product_id,
    coalesce((SELECT name FROM _definition WHERE _id = named), (SELECT name FROM _definition WHERE _id = node)) AS name,
    (SELECT revision FROM _definition WHERE _id = node) AS revision,
    iif(total = CAST(total AS INTEGER), CAST(total AS INTEGER), total) AS total_quantity,
    NOT EXISTS (SELECT 1 FROM _usage WHERE parent = node) AS is_leaf,
    CASE WHEN unit NOT NULL THEN (SELECT symbol FROM _unit WHERE _id = part.unit) END AS unit,
    note,
    (SELECT product_id FROM _definition WHERE _id = root) AS root_id,
    _id, file_id, root_file_id
  FROM (
    SELECT
      root, root_file, root_file_id, product_id, node, unit, _id, file_id,
      min(named) OVER alike AS named,
      iif(max(total IS NULL) OVER alike, NULL, sum(total) OVER alike) AS total,
      max(note) OVER alike AS note
    FROM (SELECT *, (SELECT product_id FROM _definition WHERE _id = named) AS product_id FROM _bom_line)
    WINDOW alike AS (PARTITION BY root, root_file, root_file_id, product_id, node, unit, _id, file_id)
  ) AS part
)
