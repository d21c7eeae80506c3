WITH located AS (
  SELECT DISTINCT
    file_id, _id, kind, item, source, external_id, role,
    rtrim(path, replace(replace(path, '\', ''), '/', '')) AS written_folder,
    (SELECT max(folder) FROM _file_key WHERE file = file_id) AS own_folder,
    -- Exporters differ in which attribute holds the folder and which the name, so each reading is tried.
    -- The object leads from a location as it is written to its folded form, which _file_key has.
    (
      SELECT json_group_object(replace(given.value, '\', '/'), (
        -- Goes letter by letter, for as long as a % or a letter beyond ASCII is still to come.
        WITH RECURSIVE fold (done, rest) AS (
          SELECT '', lower(given.value)
          UNION ALL
          SELECT
            done || CASE
              WHEN letter.folded NOT NULL THEN letter.folded
              WHEN rest GLOB '%[2-7][0-9a-f]*'
                THEN lower(char(16 * substr(rest, 2, 1) + instr('123456789abcdef', substr(rest, 3, 1))))
              ELSE substr(rest, 1, 1)
            END,
            substr(rest, 1 + coalesce(length(letter.written), iif(rest GLOB '%[2-7][0-9a-f]*', 3, 1)))
          FROM fold
          LEFT JOIN _path_letter AS letter
            ON letter.written IN (substr(rest, 1, 1), substr(rest, 1, 6), substr(rest, 1, 9), substr(rest, 1, 12))
          WHERE rest GLOB '*[^ -$&-~]*'
        )
        SELECT rtrim(replace(replace(replace(replace(
          done || rest, '\', '/'), '//localhost/', '/'), 'file:', ''), '.stpz', '.stp'), '/')
        FROM fold
        WHERE rest NOT GLOB '*[^ -$&-~]*'
      ))
      FROM json_each(json_array(
        iif(trim(source) <> '' AND source <> external_id, trim(source) || '/' || trim(external_id), NULL),
        trim(external_id),
        nullif(trim(source), trim(external_id)),
        (SELECT nullif(trim(id), trim(external_id)) FROM document WHERE _id = item)
      )) AS given
      WHERE (given.value LIKE '%.%' OR instr(lower(given.value), '%2e')) AND length(given.value) < 4096
    ) AS locations
  FROM _reference AS reference
)
SELECT DISTINCT
  file_id, _id, kind, item, source, external_id, role,
  locations LIKE '%.stp%' OR locations LIKE '%.step%' OR locations LIKE '%.p21%' OR locations LIKE '%.ifc%'
    AS names_exchange_file,
  coalesce(
    (
      -- Follows a location one folder at a time: from the referring file's folder, or as an absolute
      -- path, or else leaving out its folders.
      WITH RECURSIVE walk (way, reading, written, start, reached, rest) AS (
        SELECT
          way.key, location.id, ltrim(location.key, './'), written_folder,
          iif(way.value = 'absolute', '', own_folder),
          substr(
            location.value,
            1 + iif(way.value = 'beside', length(rtrim(location.value, replace(location.value, '/', ''))), 0))
        FROM json_each(locations) AS location
        CROSS JOIN json_each('["relative", "absolute", "beside"]') AS way
        WHERE way.value = 'relative' OR instr(location.value, '/')
        UNION ALL
        SELECT
          way, reading, written, start,
          CASE substr(rest, 1, instr(rest, '/'))
            WHEN '/' THEN reached
            WHEN './' THEN reached
            WHEN '../' THEN rtrim(rtrim(reached, '/'), replace(reached, '/', ''))
            ELSE reached || substr(rest, 1, instr(rest, '/'))
          END,
          substr(rest, instr(rest, '/') + 1)
        FROM walk
        WHERE instr(rest, '/')
      )
      SELECT _file.id
      FROM walk
      CROSS JOIN _file_key AS found ON found.name = rest AND found.folder = reached AND distance = 0
      CROSS JOIN _file ON _file.id = found.file
      WHERE NOT instr(rest, '/') AND (way < 2 OR _file.id <> file_id)
      -- Of files that fold alike, the one that is spelled as the location or the referring file's folder is.
      ORDER BY way, reading, substr(replace(path, '\', '/'), -length(written)) <> written, instr(path, start) <> 1
    ),
    (
      -- Failing that, any other file of that name will do: first one in a folder that is called as
      -- the location's is, then the one that shares most of its path with the referring file.
      SELECT found.id
      FROM json_each(locations) AS location
      CROSS JOIN json_each(json_array(
        substr(location.value, 1 + length(rtrim(location.value, replace(location.value, '/', '')))),
        substr(location.value, 1 + length(rtrim(
          rtrim(rtrim(location.value, replace(location.value, '/', '')), '/'), replace(location.value, '/', ''))))
      )) AS wanted
      CROSS JOIN _file_key AS above ON above.file = file_id AND NOT instr(above.name, '/')
      CROSS JOIN _file AS found ON found.id = (
        SELECT file FROM _file_key
        WHERE name = wanted.value AND folder = above.folder AND file <> file_id
        ORDER BY distance, below
      )
      WHERE wanted.key = 0 OR instr(wanted.value, '/')
      ORDER BY wanted.key DESC, length(above.folder) DESC, location.id
    )
  ) AS resolved_file_id
FROM located
