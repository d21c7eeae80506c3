SELECT
  object._id AS _id, root.global_id AS global_id, root.name AS name, root.description AS description,
  _file.name AS file, _file.id AS file_id
FROM ifc_object_definition AS object
-- As a LEFT JOIN it is not read first unless a query asks for a GlobalId. Most roots are relationships.
LEFT JOIN ifc_root AS root ON root._id = object._id
-- The join is stated twice so that it can start from a file or from an object.
JOIN _file ON object._id BETWEEN base AND last_id AND base = (SELECT max(base) FROM _file WHERE base <= object._id)
