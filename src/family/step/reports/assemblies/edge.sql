SELECT
  _id, kind, parent, child, quantity, unit,
  (SELECT label FROM _definition WHERE _id = child) AS label,
  -- A stub's mark, which has no parent, tells the edges that end at the stub where it leads on to.
  max(target) OVER same_child AS target,
  max(CASE WHEN kind = 'mark' THEN iif(target IS NULL, 'missing file', 'stub') END) OVER same_child AS note
FROM (
  SELECT _id, 'usage' AS kind, parent, child, quantity, unit, NULL AS target FROM _usage
  UNION ALL
  SELECT _id, 'entry', ~_id, _id, 1.0, NULL, NULL FROM product_definition
  UNION ALL
  SELECT _id, value, iif(key, NULL, _id), iif(key, _id, target), 1.0, NULL, iif(key, target, NULL)
  FROM _stub
  CROSS JOIN json_each('["stub", "mark"]')
)
WHERE child NOT NULL
WINDOW same_child AS (PARTITION BY child)
