WITH link AS MATERIALIZED (
  -- SQLite 3.40 needs the cast to build an index.
  SELECT parent, CAST(child AS INTEGER) AS child FROM _usage
  UNION ALL
  SELECT _id, CAST(target AS INTEGER) FROM _stub
),
-- What lies above each definition. A climb ends at NULL, which is the top, or at an earlier definition.
above (node, ancestor, is_start) AS (
  SELECT _id, _id, 1 FROM product_definition
  UNION
  SELECT node, parent, 0
  FROM above
  LEFT JOIN link ON link.child = ancestor
  WHERE ancestor >= node
)
SELECT DISTINCT node AS _id
FROM (
  -- A root has nothing above it, or is the first member of a cycle that hangs from no other root.
  SELECT node, count(ancestor) OVER climb = 0 OR min(coalesce(ancestor, -1)) OVER climb = node AS is_top
  FROM above
  WHERE NOT is_start
  WINDOW climb AS (PARTITION BY node)
)
WHERE is_top AND (SELECT is_product FROM _definition_role WHERE _id = node)
