SELECT
  object._id,
  (
    SELECT CASE
      WHEN first_project IS NULL THEN (
        SELECT max(_id) FROM (SELECT _id FROM ifc_unit_assignment WHERE _id BETWEEN base AND last_id LIMIT 2)
        HAVING count(*) = 1
      )
      ELSE (SELECT units_in_context FROM {table_with_units} WHERE _id = iif(
        EXISTS (SELECT 1 FROM ifc_project WHERE _id > first_project AND _id <= last_id),
        (
          -- A file that was merged from others can have several projects.
          WITH RECURSIVE above (node) AS (
            SELECT object._id
            UNION
            SELECT parent FROM above CROSS JOIN _ifc_parent ON _ifc_parent._id = node
          )
          SELECT node FROM above CROSS JOIN ifc_project AS project ON project._id = node
        ),
        first_project
      ))
    END
    FROM (
      SELECT base, last_id, (SELECT _id FROM ifc_project WHERE _id BETWEEN base AND last_id) AS first_project
      FROM _file
      WHERE base <= object._id
      ORDER BY base DESC
      LIMIT 1
    )
  ) AS of_object,
  {library_assignment} AS of_type
FROM _instance AS object
