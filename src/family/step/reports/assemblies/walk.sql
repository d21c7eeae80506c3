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
    iif(target IS NULL, edge.value ->> 'usage', usage),
    trail || (edge.value ->> 'child') || '/',
    iif(target IS NULL, prefix || coalesce(label, '?') || '/', prefix),
    iif(target IS NULL OR label IS NULL, edge.value ->> 'label', label),
    iif(target IS NULL, named, tree.parent),
    iif(target IS NULL OR label IS NULL, edge.value ->> 'child', named),
    edge.value ->> 'child',
    iif(target IS NULL, edge.value ->> 'quantity', quantity),
    total * (edge.value ->> 'quantity'),
    edge.value ->> 'detail',
    edge.value ->> 'note',
    coalesce(edge.value ->> 'file_id', file_id),
    edge.value ->> 'target'
  FROM tree
  CROSS JOIN json_each(CASE
    -- Most lines are parts, and this spares them the query.
    WHEN target NOT NULL OR EXISTS (SELECT 1 FROM product_definition_relationship WHERE relating_product_definition = node)
    THEN (
      SELECT json_group_array(json_object(
        'usage', usage, 'child', child, 'label', label, 'quantity', quantity, 'detail', {detail},
        'note', CASE WHEN is_cycle THEN 'cycle' WHEN is_stub AND target IS NULL THEN 'missing file' END,
        'file_id', iif(is_cycle, NULL, target_file_id),
        'target', iif(is_cycle, NULL, target)
      ))
      FROM (
        SELECT
          min(used._id) AS usage, child, (SELECT label FROM _definition WHERE _id = child) AS label,
          iif(count(used.quantity) = count(*), sum(used.quantity), NULL) AS quantity, used.{detail},
          instr(tree.trail, '/' || child || '/') AS is_cycle, stub._id NOT NULL AS is_stub, stub.target, target_file_id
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
