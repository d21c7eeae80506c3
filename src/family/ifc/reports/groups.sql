SELECT
  object._id AS _id,
  object.file AS file,
  object.global_id AS global_id,
  relation.relating_group AS group_id,
  (SELECT entity FROM _entity_of WHERE _id = relation.relating_group) AS group_entity,
  (SELECT name FROM ifc_root WHERE _id = relation.relating_group) AS group_name,
  object.file_id AS file_id
FROM _ifc_object AS object
JOIN ifc_rel_assigns__related_objects AS link ON link.target = object._id
JOIN ifc_rel_assigns_to_group AS relation ON relation._id = link._id
-- A file may say the same twice.
WHERE relation.relating_group NOT NULL AND NOT EXISTS (
  SELECT 1
  FROM ifc_rel_assigns__related_objects AS earlier
  CROSS JOIN ifc_rel_assigns_to_group AS same ON same._id = earlier._id
  WHERE earlier.target = object._id AND same.relating_group = relation.relating_group
    AND (earlier._id, earlier.pos) < (link._id, link.pos)
)
