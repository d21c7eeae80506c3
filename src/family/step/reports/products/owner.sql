SELECT item._id, product.id AS product_id, coalesce(usage.id, occurrence.id) AS occurrence_id
FROM _instance AS item
LEFT JOIN geometric_tolerance AS tolerance ON tolerance._id = item._id
LEFT JOIN dimensional_size AS size ON size._id = coalesce(tolerance.toleranced_shape_aspect, item._id)
LEFT JOIN shape_aspect_relationship AS pair ON pair._id = coalesce(tolerance.toleranced_shape_aspect, item._id)
LEFT JOIN shape_aspect AS feature
  ON feature._id = coalesce(size.applies_to, pair.relating_shape_aspect, tolerance.toleranced_shape_aspect, item._id)
LEFT JOIN property_definition AS shape
  ON shape._id = coalesce(feature.of_shape, tolerance.toleranced_shape_aspect, item._id)
LEFT JOIN product_definition_relationship AS usage ON usage._id = coalesce(shape.definition, item._id)
LEFT JOIN product_definition_occurrence AS occurrence
  ON occurrence._id = coalesce(usage.related_product_definition, shape.definition, item._id)
LEFT JOIN product_definition AS design
  ON design._id = coalesce(occurrence.definition, usage.related_product_definition, shape.definition, item._id)
LEFT JOIN product_definition_formation AS version ON version._id = coalesce(design.formation, item._id)
LEFT JOIN product ON product._id = coalesce(version.of_product, item._id)
