-- Each kind starts from `_file`, so that a filter on `file_id` reads no other file.
-- Modules 1128 and 1402.
SELECT
  _file.id AS file_id,
  path,
  assignment._id,
  iif(same._id IS NULL, 'external_identification', 'same_as') AS kind,
  coalesce(applied.target, equated.target) AS item,
  source.source_id AS source,
  identification.assigned_id AS external_id,
  role.name AS role
FROM _file
CROSS JOIN external_identification_assignment AS assignment ON assignment._id BETWEEN base AND last_id
CROSS JOIN identification_assignment AS identification ON identification._id = assignment._id
LEFT JOIN external_source AS source ON source._id = assignment.source
LEFT JOIN identification_role AS role ON role._id = identification.role
LEFT JOIN applied_external_identification_assignment__items AS applied ON applied._id = assignment._id
LEFT JOIN same_as_external_item_assignment AS same ON same._id = assignment._id
LEFT JOIN same_as_external_item_assignment__items AS equated ON equated._id = assignment._id

UNION ALL
-- Module 1779.
SELECT _file.id, path, item._id, 'externally_defined_item', item._id, source.source_id, item.item_id, NULL
FROM _file
CROSS JOIN externally_defined_item AS item ON item._id BETWEEN base AND last_id
LEFT JOIN external_source AS source ON source._id = item.source

UNION ALL
-- Module 1823, as the MIM has it.
SELECT
  _file.id, path, reference._id, 'product_definition_reference', reference._id, source.source_id, keys.product_id, NULL
FROM _file
CROSS JOIN generic_product_definition_reference AS reference ON reference._id BETWEEN base AND last_id
LEFT JOIN external_source AS source ON source._id = reference.source
LEFT JOIN product_definition_reference AS keys ON keys._id = reference._id

UNION ALL
-- Modules 1823 and 1128, as the ARM has them.
SELECT
  _file.id,
  path,
  coalesce(reference._id, source._id),
  iif(reference._id IS NULL, 'external_identification', 'product_definition_reference'),
  coalesce(reference._id, source.item), source.source_id,
  coalesce(identified.external_id, keys.product_id), source.source_type
FROM _file
CROSS JOIN external_source_identification AS source ON source._id BETWEEN base AND last_id
LEFT JOIN external_item_identification AS identified ON identified._id = source._id
LEFT JOIN generic_product_view_definition_reference AS reference ON reference.source = source._id
LEFT JOIN product_view_definition_reference AS keys ON keys._id = reference._id

UNION ALL
-- Older exporters, and AP203, name the file in the document itself.
SELECT
  _file.id, path, document._id, 'document', document._id, NULL,
  iif(document.name LIKE '%.%' AND document.id NOT LIKE '%.%' OR trim(document.id) = '', document.name, document.id),
  NULL
FROM _file
CROSS JOIN document ON document._id BETWEEN base AND last_id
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
  file_id, path, _id, 'reference_section', _id,
  substr(address, 1, instr(address || '#', '#') - 1), nullif(substr(address, instr(address || '#', '#') + 1), ''), NULL
FROM (
  SELECT
    _file.id AS file_id, path, base + number AS _id,
    substr(text, instr(text, '<') + 1, instr(text, '>') - instr(text, '<') - 1) AS address
  FROM _fragment
  JOIN _file ON _file.id = _fragment.file
  WHERE kind = 'reference' AND number NOT NULL
)
