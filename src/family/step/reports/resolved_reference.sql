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
FROM located
