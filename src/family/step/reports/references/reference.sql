-- Modules 1128 and 1402.
SELECT
  assignment._id,
  iif(same._id IS NULL, 'external_identification', 'same_as') AS kind,
  coalesce(applied.target, equated.target) AS item,
  source.source_id AS source,
  identification.assigned_id AS external_id,
  role.name AS role
FROM external_identification_assignment AS assignment
CROSS JOIN identification_assignment AS identification ON identification._id = assignment._id
LEFT JOIN external_source AS source ON source._id = assignment.source
LEFT JOIN identification_role AS role ON role._id = identification.role
LEFT JOIN applied_external_identification_assignment__items AS applied ON applied._id = assignment._id
LEFT JOIN same_as_external_item_assignment AS same ON same._id = assignment._id
LEFT JOIN same_as_external_item_assignment__items AS equated ON equated._id = assignment._id

UNION ALL
-- Module 1779.
SELECT item._id, 'externally_defined_item', item._id, source.source_id, item.item_id, NULL
FROM externally_defined_item AS item
LEFT JOIN external_source AS source ON source._id = item.source

UNION ALL
-- Module 1823, as the MIM has it.
SELECT reference._id, 'product_definition_reference', reference._id, source.source_id, keys.product_id, NULL
FROM generic_product_definition_reference AS reference
LEFT JOIN external_source AS source ON source._id = reference.source
LEFT JOIN product_definition_reference AS keys ON keys._id = reference._id

UNION ALL
-- Modules 1823 and 1128, as the ARM has them.
SELECT
  coalesce(reference._id, source._id),
  iif(reference._id IS NULL, 'external_identification', 'product_definition_reference'),
  coalesce(reference._id, source.item), source.source_id,
  coalesce(identified.external_id, keys.product_id), source.source_type
FROM external_source_identification AS source
LEFT JOIN external_item_identification AS identified ON identified._id = source._id
LEFT JOIN generic_product_view_definition_reference AS reference ON reference.source = source._id
LEFT JOIN product_view_definition_reference AS keys ON keys._id = reference._id

UNION ALL
-- Older exporters, and AP203, name the file in the document itself.
SELECT
  document._id, 'document', document._id, NULL,
  iif(document.name LIKE '%.%' AND document.id NOT LIKE '%.%' OR trim(document.id) = '', document.name, document.id),
  NULL
FROM document
WHERE NOT EXISTS (SELECT 1 FROM applied_external_identification_assignment__items WHERE target = document._id)
  AND (
    EXISTS (SELECT 1 FROM document_file WHERE _id = document._id)
    OR document._id IN (SELECT target FROM product_definition_with_associated_documents__documentation_ids)
    OR EXISTS (SELECT 1 FROM document_reference WHERE assigned_document = document._id)
      AND (document.id LIKE '%.stp' OR document.id LIKE '%.step')
  )

UNION ALL
-- The REFERENCE section of Part 21: #10=<other.stp#anchor>;
SELECT
  _id, 'reference_section', _id,
  substr(address, 1, instr(address || '#', '#') - 1), nullif(substr(address, instr(address || '#', '#') + 1), ''), NULL
FROM (
  SELECT base + number AS _id, substr(text, instr(text, '<') + 1, instr(text, '>') - instr(text, '<') - 1) AS address
  FROM _fragment
  CROSS JOIN _file ON _file.id = _fragment.file
  WHERE kind = 'reference' AND number NOT NULL
)
