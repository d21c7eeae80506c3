SELECT DISTINCT
  file,
  (SELECT product_id FROM _definition WHERE _id = parent) AS parent_id,
  (SELECT product_id FROM _definition WHERE _id = child) AS product_id,
  iif(quantity = CAST(quantity AS INTEGER), CAST(quantity AS INTEGER), quantity) AS quantity,
  CASE WHEN unit NOT NULL THEN (SELECT symbol FROM _unit WHERE _id = link.unit) END AS unit,
  (SELECT name FROM _definition WHERE _id = child) AS name,
  (SELECT revision FROM _definition WHERE _id = child) AS revision,
  parent,
  CAST(child AS INTEGER) AS child,
  file_id
FROM (
  SELECT DISTINCT
    _file.name AS file, _file.id AS file_id, parent, child, unit,
    iif(max(quantity IS NULL) OVER alike, NULL, sum(quantity) OVER alike) AS quantity
  FROM _file
  CROSS JOIN _usage ON _usage._id BETWEEN base AND last_id
  WINDOW alike AS (PARTITION BY _file.id, _file.name, parent, child, unit)
) AS link
