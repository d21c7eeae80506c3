reference AS MATERIALIZED (
  SELECT * FROM _resolved_reference WHERE kind NOT IN ('same_as', 'externally_defined_item')
),
-- From the item that names the file to whatever it is attached to, through any documents between.
attached (item, file_id, target_file_id, anchor) AS (
  SELECT item, file_id, resolved_file_id, iif(kind = 'reference_section', external_id, NULL)
  FROM reference
  WHERE iif(resolved_file_id IS NULL, names_exchange_file, resolved_file_id <> file_id)
  UNION
  SELECT coalesce(applied.target, specified.target), file_id, target_file_id, anchor
  FROM attached
  CROSS JOIN document_reference AS assignment ON assignment.assigned_document = item
  LEFT JOIN applied_document_reference__items AS applied ON applied._id = assignment._id
  LEFT JOIN cc_design_specification_reference__items AS specified ON specified._id = assignment._id
  UNION
  SELECT link._id, file_id, target_file_id, anchor
  FROM attached
  CROSS JOIN product_definition_with_associated_documents__documentation_ids AS link ON link.target = item
  UNION
  -- A managed document is a product of its own, with the file as its definition.
  SELECT equivalence.relating_document, file_id, target_file_id, anchor
  FROM attached
  CROSS JOIN product_definition AS design ON design._id = item
  CROSS JOIN product_definition_formation AS version ON version._id = design.formation
  CROSS JOIN document_product_association AS equivalence
    ON equivalence.related_product IN (design._id, version._id, version.of_product)
  UNION
  -- The file may be attached only to the part's shape.
  SELECT shape.definition, file_id, target_file_id, anchor
  FROM attached
  CROSS JOIN property_definition AS external ON external.definition = item AND external.name LIKE 'external definition'
  CROSS JOIN property_definition_representation AS outside ON outside.definition = external._id
  CROSS JOIN property_definition_representation AS inside ON inside.used_representation = outside.used_representation
  CROSS JOIN property_definition AS shape ON shape._id = inside.definition
),
-- What the anchor names, or else the same product, or else the top of the other file.
candidate AS (
  SELECT
    item, file_id, design._id AS target, target_file_id,
    row_number() OVER (
      PARTITION BY item
      ORDER BY
        design._id IS NULL,
        anchor NOT NULL AND EXISTS (
          SELECT 1 FROM _fragment
          WHERE file = _file.id AND kind = 'anchor' AND instr(text, '<' || anchor || '>')
            AND CAST(substr(text, instr(text, '#') + 1) AS INTEGER) = design._id - base
        ) DESC,
        lower(product.id) IS lower(coalesce(own_product.id, keys.product_id)) DESC,
        EXISTS (SELECT 1 FROM product_definition_relationship WHERE related_product_definition = design._id),
        version.id IS coalesce(own_version.id, keys.product_definition_formation_id) DESC,
        EXISTS (SELECT 1 FROM product_definition_relationship WHERE relating_product_definition = design._id) DESC,
        EXISTS (SELECT 1 FROM property_definition WHERE definition = design._id) DESC,
        design._id
    ) AS rank
  FROM attached
  LEFT JOIN product_definition AS own ON own._id = item
  LEFT JOIN application_context_element AS context ON context._id = own.frame_of_reference
  LEFT JOIN product_definition_formation AS own_version ON own_version._id = own.formation
  LEFT JOIN product AS own_product ON own_product._id = own_version.of_product
  LEFT JOIN product_definition_reference AS keys ON keys._id = item
  LEFT JOIN _file ON _file.id = target_file_id
  LEFT JOIN product_definition AS design ON design._id BETWEEN base AND last_id
  LEFT JOIN product_definition_formation AS version ON version._id = design.formation
  LEFT JOIN product ON product._id = version.of_product
  WHERE coalesce(own._id, keys._id, anchor) NOT NULL
    AND (context.name LIKE '%document%') IS NOT TRUE
    AND NOT EXISTS (
      SELECT 1
      FROM product_definition_relationship AS relationship
      CROSS JOIN assembly_component_usage AS usage ON usage._id = relationship._id
      WHERE relating_product_definition = item
    )
),
stub AS MATERIALIZED (
  -- SQLite 3.40 needs the casts to build an index.
  SELECT CAST(item AS INTEGER) AS _id, file_id, CAST(target AS INTEGER) AS target, target_file_id FROM candidate WHERE rank = 1
)
