SELECT
  root_file, level, path, product_id, occurrence_id, is_leaf, x_mm, y_mm, z_mm, x_axis, z_axis,
  name, quantity, note, usage, _id, file_id, root_file_id
FROM (
  SELECT DISTINCT
    root, position, root_file, level, path,
    (SELECT product_id FROM _definition WHERE _id = named) AS product_id,
    usage.id AS occurrence_id,
    NOT EXISTS (SELECT 1 FROM _usage WHERE parent = node) AS is_leaf,
    -- Adding zero turns -0.0 into 0.0.
    round(frame ->> 0, 9) + 0.0 AS x_mm, round(frame ->> 1, 9) + 0.0 AS y_mm, round(frame ->> 2, 9) + 0.0 AS z_mm,
    -- Appending '' makes an axis plain text, so that JSON functions treat it alike in every query.
    nullif(
      json_array(round(frame ->> 3, 12) + 0.0, round(frame ->> 4, 12) + 0.0, round(frame ->> 5, 12) + 0.0),
      '[null,null,null]') || '' AS x_axis,
    nullif(
      json_array(round(frame ->> 9, 12) + 0.0, round(frame ->> 10, 12) + 0.0, round(frame ->> 11, 12) + 0.0),
      '[null,null,null]') || '' AS z_axis,
    coalesce((SELECT name FROM _definition WHERE _id = named), (SELECT name FROM _definition WHERE _id = node)) AS name,
    iif(quantity = CAST(quantity AS INTEGER), CAST(quantity AS INTEGER), quantity) AS quantity,
    note, usage._id AS usage, line._id, file_id, root_file_id
  FROM _occurrence_line AS line
  LEFT JOIN product_definition_relationship AS usage ON usage._id = line.usage
)
