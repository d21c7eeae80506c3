related AS MATERIALIZED (
  SELECT
    shape.definition AS usage, rep_1, rep_2,
    transform_item_1 AS item_1, coalesce(transform_item_2, operator.target) AS item_2,
    -- The standard puts the component first, but exporters do not all. Each representation that is
    -- known to be the component's or the assembly's has a vote.
    (
      SELECT total(iif((own.definition = relating_product_definition) = (link.used_representation = rep_1), 1, -1)) > 0
      FROM property_definition AS own
      CROSS JOIN property_definition_representation AS link ON link.definition = own._id
      WHERE own.definition IN (relating_product_definition, coalesce(occurrence.definition, related_product_definition))
        AND +link.used_representation IN (rep_1, rep_2)
    ) AS is_reversed,
    -- Nor do they all keep the two frames in the order of the representations that hold them.
    (
      SELECT total(iif((target = transform_item_1) = (_id = rep_1), -1, 1)) > 0
      FROM representation__items
      WHERE target IN (transform_item_1, transform_item_2) AND _id IN (rep_1, rep_2)
    ) AS is_crossed
  FROM product_definition_relationship AS usage
  CROSS JOIN property_definition AS shape ON shape.definition = usage._id
  CROSS JOIN context_dependent_shape_representation AS placed ON placed.represented_product_relation = shape._id
  LEFT JOIN product_definition_occurrence AS occurrence ON occurrence._id = related_product_definition
  CROSS JOIN representation_relationship AS pair ON pair._id = placed.representation_relation
  CROSS JOIN representation_relationship_with_transformation__transformation_operator AS operator
    ON operator._id = pair._id
  LEFT JOIN item_defined_transformation AS frames ON frames._id = operator.target
  WHERE relating_product_definition = tree.node
),
-- Each mapped item in the shape of the assembly, or in that of a usage, which it then places.
mapped AS (
  SELECT DISTINCT
    item._id, holder.usage, mapping_origin, mapped_representation, mapping_target, link.used_representation,
    (SELECT owners ->> '$[0][0]' FROM _shape_owner WHERE _id = mapped_representation) AS component
  FROM (
    SELECT tree.node AS _id, NULL AS usage
    UNION ALL
    SELECT _id, _id FROM product_definition_relationship WHERE relating_product_definition = tree.node
  ) AS holder
  CROSS JOIN property_definition AS shape ON shape.definition = holder._id
  CROSS JOIN property_definition_representation AS link ON link.definition = shape._id
  CROSS JOIN representation__items AS member ON member._id = link.used_representation
  CROSS JOIN mapped_item AS item ON item._id = member.target
  CROSS JOIN representation_map AS map ON map._id = item.mapping_source
),
-- Nothing ties the assembly's mapped items to its usages. Those of one component are paired in order,
-- if there are as many of each.
numbered AS (
  SELECT
    *,
    row_number() OVER (PARTITION BY is_usage, usage, component ORDER BY _id) AS number,
    count(*) OVER (PARTITION BY is_usage, usage, component) AS copies
  FROM (
    SELECT 0 AS is_usage, * FROM mapped
    UNION ALL
    SELECT 1, _id, NULL, NULL, NULL, NULL, NULL, child FROM _usage WHERE parent = tree.node
  )
),
-- The two frames that place each usage, each with the representation that gives its unit. By `rank`, they
-- come from a relationship (0), the usage's only mapped item (1), one of the assembly's (2), or nowhere (3).
source AS (
  SELECT usage AS _id, min(rank) AS rank, own_frame, own_shape, parent_frame, parent_shape
  FROM (
    SELECT
      usage, 0 AS rank,
      iif(is_reversed = is_crossed, item_1, item_2) AS own_frame, iif(is_reversed, rep_2, rep_1) AS own_shape,
      iif(is_reversed = is_crossed, item_2, item_1) AS parent_frame, iif(is_reversed, rep_1, rep_2) AS parent_shape
    FROM related
    UNION ALL
    SELECT
      coalesce(usage, max(_id) FILTER (WHERE is_usage)),
      CASE
        WHEN usage NOT NULL AND count(*) = 1 THEN 1
        WHEN usage IS NULL AND count(*) = 2 THEN 2
        ELSE 3
      END,
      max(mapping_origin), max(mapped_representation), max(mapping_target), max(used_representation)
    FROM numbered
    GROUP BY usage, iif(usage IS NULL, json_array(component, number, copies), NULL)
  )
  GROUP BY usage
)
