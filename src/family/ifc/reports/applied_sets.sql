SELECT object._id, '{' || trim(
  coalesce((
    SELECT group_concat('"' || target || '":1')
    FROM ifc_type_object__has_property_sets
    WHERE _id = (SELECT type FROM _ifc_type WHERE _id = object._id)
  ), '') || ',' || coalesce((
    SELECT group_concat(coalesce('"' || definition.target || '":0', (
      -- Some exporters write a group of sets as (#1,#2), without the name of its type. No column holds that.
      SELECT group_concat('"' || ((SELECT max(base) FROM _file WHERE base <= object._id) + number.value) || '":0')
      FROM _aside
      CROSS JOIN json_each(iif(
        _aside.value GLOB '(#*[0-9])' AND _aside.value NOT GLOB '(*[^#0-9,]*)',
        '["' || replace(replace(trim(_aside.value, '()'), '#', ''), ',', '","') || '"]',
        NULL
      )) AS number
      WHERE _aside._id = link._id AND reason = 'misfit' AND attribute LIKE 'RelatingPropertyDefinition'
    )))
    FROM ifc_rel_defines_by_properties__related_objects AS link
    LEFT JOIN ifc_rel_defines_by_properties__relating_property_definition AS definition ON definition._id = link._id
    WHERE link.target = object._id
  ), ''),
  ','
) || '}' AS sets
FROM _instance AS object
