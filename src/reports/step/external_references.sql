CREATE VIEW report_external_references AS
WITH reference AS MATERIALIZED (SELECT * FROM _resolved_reference)
SELECT
  _file.name AS file,
  kind,
  item,
  (SELECT entity FROM _entity_of WHERE _id = item) AS item_type,
  source,
  -- A reference with a local representation has a product in place of keys.
  coalesce(external_id, (SELECT product_id FROM _definition WHERE _id = item), (
    SELECT product.id
    FROM product_view_definition AS design
    CROSS JOIN product_version AS version ON version._id = design.defined_version
    CROSS JOIN product ON product._id = version.of_product
    WHERE design._id = item
  )) AS external_id,
  target.name AS resolved_file,
  CASE WHEN target.id NOT NULL THEN 'resolved' WHEN names_exchange_file THEN 'missing' ELSE 'outside' END AS status,
  role,
  _id,
  _file.id AS file_id,
  target.id AS resolved_file_id
FROM reference
CROSS JOIN _file ON _file.id = reference.file_id
LEFT JOIN _file AS target ON target.id = reference.resolved_file_id;

-- Every way in which a file points outside itself, with a row for each item.
CREATE VIEW _reference AS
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
);

-- Each reference with the imported file that it means. Throughout, the folder of a path is
-- rtrim(path, replace(path, '/', '')), which strips whatever follows the last slash.
CREATE VIEW _resolved_reference AS
WITH reference AS MATERIALIZED (SELECT * FROM _reference),
located AS MATERIALIZED (
  SELECT
    reference.*,
    _file.id AS file_id,
    rtrim(replace(path, '\', '/'), replace(replace(path, '\', ''), '/', '')) AS folder,
    -- Exporters differ in which attribute holds the folder and which the name, so each reading is tried.
    (
      SELECT json_group_array(DISTINCT replace(replace(replace(trim(value), '\', '/'), 'file://', ''), '%20', ' '))
      FROM json_each(json_array(
        iif(trim(source) <> '' AND source <> external_id, source || '/' || external_id, NULL),
        external_id,
        source,
        (SELECT id FROM document WHERE _id = item)
      ))
      WHERE value LIKE '%.%'
    ) AS locations
  FROM reference
  CROSS JOIN _file ON base = (SELECT max(base) FROM _file WHERE base <= reference._id)
)
SELECT
  file_id, _id, kind, item, source, external_id, role,
  locations LIKE '%.stp%' OR locations LIKE '%.step%' OR locations LIKE '%.p21%' OR locations LIKE '%.ifc%'
    AS names_exchange_file,
  coalesce(
    (
      -- Follows a location one segment at a time: from the referring file's folder, or as an
      -- absolute path, or else leaving out its folders. A file may have been compressed since.
      WITH RECURSIVE walk (rank, tried, rest) AS (
        SELECT
          way.key * 4 + location.key,
          CASE WHEN way.value <> 'absolute' THEN folder WHEN location.value GLOB '/?[^:]*' THEN '/' ELSE '' END,
          substr(
            location.value || '/',
            1 + iif(way.value = 'beside', length(rtrim(location.value, replace(location.value, '/', ''))), 0))
        FROM json_each(locations) AS location
        CROSS JOIN json_each('["relative", "absolute", "beside"]') AS way
        WHERE way.value = 'relative' OR instr(location.value, '/')
        UNION ALL
        SELECT
          rank,
          CASE substr(rest, 1, instr(rest, '/'))
            WHEN '/' THEN tried
            WHEN './' THEN tried
            WHEN '../' THEN rtrim(rtrim(tried, '/'), replace(tried, '/', ''))
            ELSE tried || substr(rest, 1, instr(rest, '/'))
          END,
          substr(rest, instr(rest, '/') + 1)
        FROM walk
        WHERE rest <> ''
      )
      SELECT _file.id
      FROM walk
      CROSS JOIN _file ON lower(replace(_file.path, '\', '/'))
        IN (lower(rtrim(tried, '/')), lower(rtrim(tried, '/')) || 'z', lower(rtrim(tried, '/')) || '.gz')
      WHERE rest = '' AND (rank < 8 OR _file.id <> file_id)
      ORDER BY rank, replace(_file.path, '\', '/') || '/' <> tried
    ),
    (
      -- Failing that, any other file of that name will do: first one in a folder that is called as
      -- the location's is, then the one that shares most of its path with the referring file.
      WITH RECURSIVE climb (ancestor) AS (
        SELECT folder
        UNION
        SELECT rtrim(rtrim(ancestor, '/'), replace(ancestor, '/', '')) FROM climb
      )
      SELECT _file.id
      FROM (
        SELECT
          replace(lower(substr(value, length(rtrim(value, replace(value, '/', ''))) + 1)), '.stpz', '.stp') AS wanted,
          rtrim(rtrim(value, replace(value, '/', '')), '/') AS holder
        FROM json_each(locations)
      )
      CROSS JOIN _file ON name COLLATE NOCASE IN (wanted, wanted || 'z', wanted || '.gz')
      CROSS JOIN climb ON substr(replace(_file.path, '\', '/'), 1, length(ancestor)) = ancestor
      WHERE _file.id <> file_id
      ORDER BY
        NOT instr(
          lower(replace(_file.path, '\', '/')),
          lower('/' || substr(holder, length(rtrim(holder, replace(holder, '/', ''))) + 1) || '/' || wanted)),
        length(ancestor) DESC,
        length(_file.path),
        _file.path
    )
  ) AS resolved_file_id
FROM located;
