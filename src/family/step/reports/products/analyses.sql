SELECT DISTINCT
  _file.name AS file,
  pair.name AS name,
  analysis.id AS analysis_id,
  version.id AS analysis_revision,
  subject.target AS item,
  subject.target_type AS item_type,
  (SELECT product_id FROM _owner WHERE _id = subject.target) AS product_id,
  analysis.name AS analysis_name,
  pair.description AS description,
  assignment._id AS _id,
  _file.id AS file_id
FROM analysis_assignment AS assignment
JOIN _file ON {in_file assignment._id}
CROSS JOIN "group" AS pair ON pair._id = assignment._id
-- Either half of the pair may be absent.
LEFT JOIN assigned_analysis__items AS assigned
  ON assigned._id IN (SELECT _id FROM group_assignment WHERE assigned_group = pair._id)
LEFT JOIN product_definition_formation AS version ON version._id = assigned.target
LEFT JOIN product AS analysis ON analysis._id = version.of_product
LEFT JOIN analysis_item__items AS subject
  ON subject._id IN (SELECT _id FROM group_assignment WHERE assigned_group = pair._id)
