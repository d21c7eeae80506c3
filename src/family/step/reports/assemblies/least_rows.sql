-- Each layer says how often each definition occurs at one level. A cycle never ends, and tells nothing.
WITH RECURSIVE layer (level, copies) AS (
  SELECT 0, json_object(root._id || '', 1)
  UNION ALL
  SELECT level + 1, (
    SELECT json_group_object(child, min(paths, 1e15))
    FROM (
      SELECT DISTINCT
        related_product_definition AS child, total(above.value) OVER (PARTITION BY related_product_definition) AS paths
      FROM json_each(copies) AS above
      CROSS JOIN product_definition_relationship AS usage ON relating_product_definition = above.key
      CROSS JOIN next_assembly_usage_occurrence AS direct ON direct._id = usage._id
      WHERE related_product_definition NOT NULL
      GROUP BY {row}
    )
  )
  FROM layer
  WHERE copies <> '{}' AND level < 200
)
SELECT iif(max(level) < 200, total(value), 0) FROM layer CROSS JOIN json_each(copies)
