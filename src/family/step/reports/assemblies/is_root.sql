-- A climb ends at NULL, which is the top, or at an earlier definition.
WITH RECURSIVE above (ancestor, is_start) AS (
  SELECT root._id, 1
  UNION
  SELECT parent.value, 0
  FROM above
  LEFT JOIN json_each((
    SELECT json_group_array(parent)
    FROM (
      SELECT parent
      FROM (
        SELECT ancestor AS _id UNION ALL SELECT _id FROM product_definition_occurrence WHERE definition = ancestor
      ) AS used
      CROSS JOIN _usage ON related = used._id AND child = ancestor
      UNION ALL
      -- Only in a join does SQLite index the stubs.
      SELECT stub._id FROM (SELECT ancestor AS _id) AS used CROSS JOIN stub ON target = used._id
    )
  )) AS parent
  WHERE ancestor >= root._id
)
-- A root has nothing above it, or is the first member of a cycle that hangs from no other root.
SELECT (count(ancestor) = 0 OR min(coalesce(ancestor, -1)) = root._id)
  AND (SELECT is_product FROM _definition_role WHERE _id = root._id) IS TRUE
FROM above
WHERE NOT is_start
