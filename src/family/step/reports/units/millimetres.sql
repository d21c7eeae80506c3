SELECT representation._id, 1000 * size.value AS factor
FROM representation
CROSS JOIN _context_unit ON context = representation.context_of_items
LEFT JOIN si_unit AS si ON si._id = _context_unit.unit
-- Most files use an SI unit, whose size is known without taking the unit apart.
CROSS JOIN json_each(CASE
  WHEN si.name = 'metre' THEN json_object('m', {si_factor})
  ELSE (SELECT size FROM _si_size WHERE _id = _context_unit.unit)
END) AS size
WHERE size.key = 'm'
