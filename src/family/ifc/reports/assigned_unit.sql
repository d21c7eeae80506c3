SELECT
  link._id AS assignment,
  link.target AS unit,
  coalesce(named.unit_type, derived.unit_type, iif(link.target_type = 'ifc_monetary_unit', 'monetaryunit', NULL)) AS unit_type
FROM ifc_unit_assignment__units AS link
LEFT JOIN ifc_named_unit AS named ON named._id = link.target
LEFT JOIN ifc_derived_unit AS derived ON derived._id = link.target
