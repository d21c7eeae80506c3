SELECT
  item._id,
  (
    -- The shapes that the model is related to, or else those that share its coordinates.
    SELECT iif(count(DISTINCT product._id) = 1, product.id, NULL)
    FROM (
      SELECT 0 AS rank, iif(rep_1 = model._id, rep_2, rep_1) AS shape
      FROM representation_relationship
      WHERE rep_1 = model._id OR rep_2 = model._id
      UNION ALL
      SELECT 1, _id FROM representation WHERE context_of_items = model.context_of_items
    )
    CROSS JOIN _shape_of ON _shape_of._id = shape
    CROSS JOIN product_definition_formation AS version ON version._id = formation
    CROSS JOIN product ON product._id = version.of_product
    GROUP BY rank
    ORDER BY rank
  ) AS product_id
FROM _instance AS item
LEFT JOIN characterized_item_within_representation AS within ON within._id = item._id
CROSS JOIN representation AS model ON model._id = coalesce(within.rep, item._id)
