SELECT
  start._id,
  (
    WITH RECURSIVE climb (shape, styled) AS (
      SELECT start._id, NULL
      UNION
      SELECT iif(rep_1 = shape, rep_2, rep_1), styled
      FROM climb
      CROSS JOIN representation_relationship AS pair ON rep_1 = shape OR rep_2 = shape
      CROSS JOIN shape_representation_relationship AS shapes ON shapes._id = pair._id
      WHERE NOT EXISTS (SELECT 1 FROM _shape_of WHERE _id = shape)
        AND NOT EXISTS (SELECT 1 FROM context_dependent_shape_representation WHERE representation_relation = pair._id)
      UNION
      SELECT member._id, coalesce(styled, (SELECT target FROM styled_item__item WHERE target = item._id))
      FROM climb
      CROSS JOIN representation_map AS map ON map.mapped_representation = shape
      CROSS JOIN mapped_item AS item ON item.mapping_source = map._id
      CROSS JOIN representation__items AS member ON member.target = item._id
      WHERE NOT EXISTS (SELECT 1 FROM _shape_of WHERE _id = shape)
    )
    SELECT json_group_array(json_array(definition, styled, shape))
    FROM climb
    CROSS JOIN _shape_of ON _shape_of._id = shape
  ) AS owners
FROM representation AS start
