SELECT representation._id, 1000 * size.value AS factor
FROM representation
CROSS JOIN _context_unit ON context = representation.context_of_items
CROSS JOIN json_each((SELECT size FROM _si_size WHERE _id = _context_unit.unit)) AS size
WHERE size.key = 'm'
