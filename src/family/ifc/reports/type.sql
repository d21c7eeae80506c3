SELECT link.target AS _id, relating_type AS type
FROM ifc_rel_defines_by_type__related_objects AS link
CROSS JOIN ifc_rel_defines_by_type AS relation ON relation._id = link._id
