-- `named` is the definition that the assembly knows, and `node` the one that its stubs lead to. A row
-- with a `target` is no line, and leads on to that definition. The first is one, and leads to the root.
-- Recent releases of SQLite would store every row before the limit is tested, were it not for NOT MATERIALIZED.
tree (
  level, usage, trail, prefix, label, parent, named, node, quantity, total, {detail}, note, file_id, target
) AS NOT MATERIALIZED (
  SELECT 0, NULL, '/', '', NULL, NULL, NULL, NULL, 1, 1, {detail_of_root}, NULL, root_file.id, root._id
  UNION ALL
  SELECT
    level + (target IS NULL),
    iif(target IS NULL, edge.value ->> 0, usage),
    trail || (edge.value ->> 1) || '/',
    iif(target IS NULL, prefix || coalesce(label, '?') || '/', prefix),
    iif(target IS NULL OR label IS NULL, edge.value ->> 2, label),
    iif(target IS NULL, named, tree.parent),
    iif(target IS NULL OR label IS NULL, edge.value ->> 1, named),
    edge.value ->> 1,
    iif(target IS NULL, edge.value ->> 3, quantity),
    total * (edge.value ->> 3),
    edge.value ->> 4,
    iif(instr(trail, '/' || (edge.value ->> 1) || '/'), 'cycle', edge.value ->> 5),
    iif(instr(trail, '/' || (edge.value ->> 1) || '/'), file_id, coalesce(edge.value ->> 6, file_id)),
    iif(instr(trail, '/' || (edge.value ->> 1) || '/'), NULL, edge.value ->> 7)
  FROM tree
  CROSS JOIN json_each(CASE
    WHEN target NOT NULL OR EXISTS (SELECT 1 FROM product_definition_relationship WHERE relating_product_definition = node)
    THEN (
      SELECT json_group_array(json_array(usage, child, label, quantity, {detail}, note, target_file_id, target))
      FROM (
        SELECT
          min(used._id) AS usage, child, (SELECT label FROM _definition WHERE _id = child) AS label,
          iif(count(used.quantity) = count(*), sum(used.quantity), NULL) AS quantity, used.{detail},
          iif(stub._id NOT NULL AND stub.target IS NULL, 'missing file', NULL) AS note, target_file_id, stub.target
        FROM (
          SELECT * FROM usages WHERE tree.target IS NULL
          UNION ALL
          SELECT NULL, tree.target, 1.0, tree.{detail} WHERE tree.target NOT NULL
        ) AS used
        LEFT JOIN stub ON stub._id = child AND stub.file_id = tree.file_id
        GROUP BY {line}
      )
    )
  END) AS edge
  WHERE note IS NOT 'cycle'
  -- Taking the deepest row first lists each assembly just before its components.
  ORDER BY 1 DESC, 2
  LIMIT {limit} + 1
)
