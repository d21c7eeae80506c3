WITH related AS MATERIALIZED (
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
  FROM context_dependent_shape_representation AS placed
  CROSS JOIN property_definition AS shape ON shape._id = placed.represented_product_relation
  CROSS JOIN product_definition_relationship AS usage ON usage._id = shape.definition
  LEFT JOIN product_definition_occurrence AS occurrence ON occurrence._id = related_product_definition
  CROSS JOIN representation_relationship AS pair ON pair._id = placed.representation_relation
  CROSS JOIN representation_relationship_with_transformation__transformation_operator AS operator
    ON operator._id = pair._id
  LEFT JOIN item_defined_transformation AS frames ON frames._id = operator.target
),
-- Each mapped item in the shape of an assembly or of a usage, which is its `holder`.
mapped AS MATERIALIZED (
  SELECT
    *,
    row_number() OVER (PARTITION BY holder, component ORDER BY _id) AS number,
    count(*) OVER (PARTITION BY holder, component) AS copies,
    count(*) OVER (PARTITION BY holder) AS all_copies
  FROM (
    SELECT DISTINCT
      item._id, shape.definition AS holder, mapping_origin, mapped_representation, mapping_target,
      link.used_representation,
      (SELECT owners ->> '$[0][0]' FROM _shape_owner WHERE _id = mapped_representation) AS component
    FROM mapped_item AS item
    CROSS JOIN representation__items AS member ON member.target = item._id
    CROSS JOIN property_definition_representation AS link ON link.used_representation = member._id
    CROSS JOIN property_definition AS shape ON shape._id = link.definition
    CROSS JOIN representation_map AS map ON map._id = item.mapping_source
  )
)
SELECT usage AS _id, min(rank) AS rank, own_frame, own_shape, parent_frame, parent_shape
FROM (
  SELECT
    usage, 0 AS rank,
    iif(is_reversed = is_crossed, item_1, item_2) AS own_frame, iif(is_reversed, rep_2, rep_1) AS own_shape,
    iif(is_reversed = is_crossed, item_2, item_1) AS parent_frame, iif(is_reversed, rep_1, rep_2) AS parent_shape
  FROM related
  UNION ALL
  -- A mapped item in a usage's own shape places that usage. Otherwise nothing ties the two, and
  -- the usages of a component in an assembly take its mapped items in order, if there are as many.
  SELECT
    coalesce(usage._id, holder), 1 + (usage._id NOT NULL),
    mapping_origin, mapped_representation, mapping_target, used_representation
  FROM mapped
  LEFT JOIN (
    SELECT
      _id, parent, CAST(child AS INTEGER) AS child,
      row_number() OVER (PARTITION BY parent, child ORDER BY _id) AS number,
      count(*) OVER (PARTITION BY parent, child) AS copies
    FROM _usage
  ) AS usage ON (parent, child, usage.number, usage.copies) = (holder, component, mapped.number, mapped.copies)
  WHERE usage._id NOT NULL OR all_copies = 1
)
GROUP BY usage
