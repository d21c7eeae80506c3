WITH edge AS MATERIALIZED (
  -- An edge leads from an assembly to a component, or from a stub to its definition in another file.
  -- A stub is bypassed if usages lead straight to its target. SQLite 3.40 needs the casts to index.
  SELECT
    CAST(parent AS INTEGER) AS parent,
    CAST(iif(is_stub, found, coalesce(found, child)) AS INTEGER) AS child,
    is_stub, unit, is_stub AND mentions > 1 AS is_bypassed, min(_id) AS position, sum(quantity) AS quantity
  FROM (
    -- A component that is a stub takes its target, so that two stubs for one part make one line.
    SELECT *, max(target) OVER (PARTITION BY child) AS found, count(*) OVER (PARTITION BY child) AS mentions
    FROM (
      SELECT
        _usage._id, parent, child, 0 AS is_stub, NULL AS target,
        iif(value_component__type = 'count_measure', NULL, unit_component) AS unit,
        -- A quantity in words, such as 'as required', is unknown.
        CASE
          WHEN amount._id IS NULL THEN 1.0
          WHEN typeof(value_component) <> 'text' THEN 1.0 * value_component
        END AS quantity
      FROM _usage
      LEFT JOIN quantified_assembly_component_usage AS quantified ON quantified._id = _usage._id
      LEFT JOIN measure_with_unit AS amount ON amount._id = coalesce(quantified.quantity, occurrence_quantity)
      UNION ALL
      SELECT _id, _id, _id, 1, target, NULL, 1 FROM _stub
    )
  )
  GROUP BY 1, 2, 3, 4
),
-- Everything above each definition that could be a root. A climb that reaches the top ends in NULL.
above (node, ancestor, is_start) AS (
  SELECT design._id, design._id, 1
  FROM product_definition AS design
  LEFT JOIN application_context_element AS context ON context._id = design.frame_of_reference
  WHERE design._id IN (SELECT parent FROM _usage)
    -- With no components, it must not be a component, a raw material, a document or an occurrence.
    OR design._id NOT IN (SELECT child FROM _usage)
      AND NOT EXISTS (
        SELECT 1
        FROM product_definition_relationship AS relationship
        CROSS JOIN make_from_usage_option AS option ON option._id = relationship._id
        WHERE related_product_definition = design._id
      )
      AND (context.name LIKE '%document%' OR context.name LIKE '%occurrence%') IS NOT TRUE
  UNION
  SELECT node, parent, 0
  FROM above
  LEFT JOIN edge ON edge.child = ancestor AND NOT is_bypassed
  WHERE ancestor NOT NULL
),
-- Taking the deepest row first lists each assembly just before its components.
tree (level, position, root, parent, node, trail, prefix, quantity, total, unit, is_cycle, follows_stub) AS (
  -- A root has nothing above it, or is the first member of a cycle that hangs from no other root.
  SELECT 0, node, node, NULL, node, '/' || node || '/', '', 1, 1, NULL, 0, 0
  FROM above
  WHERE NOT is_start
  GROUP BY node
  HAVING count(ancestor) = 0 OR count(ancestor) = count(*) AND min(ancestor) = node
  UNION ALL
  SELECT
    level + NOT is_stub,
    iif(is_stub, tree.position, edge.position),
    root,
    iif(is_stub, tree.parent, node),
    child,
    trail || child || '/',
    iif(is_stub, prefix, prefix || coalesce((SELECT label FROM _definition WHERE _id = node), '?') || '/'),
    iif(is_stub, tree.quantity, edge.quantity),
    total * edge.quantity,
    iif(is_stub, tree.unit, edge.unit),
    instr(trail, '/' || child || '/') > 0,
    is_stub
  FROM tree
  CROSS JOIN edge ON edge.parent = node
  WHERE NOT is_cycle
  ORDER BY 1 DESC, 2
)
SELECT
  root_file.name AS root_file,
  level,
  prefix || coalesce(nullif(trim(product.id), ''), product.name, keys.product_id, '?') AS path,
  (SELECT product_id FROM _definition WHERE _id = parent) AS parent_id,
  coalesce(product.id, keys.product_id) AS product_id,
  product.name AS name,
  iif(quantity = CAST(quantity AS INTEGER), CAST(quantity AS INTEGER), quantity) AS quantity,
  iif(total = CAST(total AS INTEGER), CAST(total AS INTEGER), total) AS total_quantity,
  CASE WHEN unit NOT NULL THEN (SELECT symbol FROM _unit WHERE _id = line.unit) END AS unit,
  coalesce(version.id, keys.product_definition_formation_id) AS revision,
  _file.name AS file,
  CASE WHEN is_cycle THEN 'cycle' WHEN is_stub THEN 'missing file' END AS note,
  node AS _id,
  _file.id AS file_id,
  root_file.id AS root_file_id
FROM (SELECT *, lead(follows_stub) OVER () AS is_stub, lead(node) OVER () AS next FROM tree) AS line
LEFT JOIN product_definition AS design ON design._id = node
LEFT JOIN product_definition_formation AS version ON version._id = design.formation
LEFT JOIN product ON product._id = version.of_product
LEFT JOIN product_definition_reference AS keys ON keys._id = node
LEFT JOIN _file AS root_file ON root_file.base = (SELECT max(base) FROM _file WHERE base <= root)
LEFT JOIN _file ON _file.base = (SELECT max(base) FROM _file WHERE base <= node)
-- A stub gives way to the row after it, if that has found its definition.
WHERE node NOT NULL AND (is_stub AND next NOT NULL) IS NOT TRUE
