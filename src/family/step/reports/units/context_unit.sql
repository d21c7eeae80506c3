SELECT link._id AS context, link.target AS unit
FROM global_unit_assigned_context__units AS link
CROSS JOIN length_unit ON length_unit._id = link.target
